//! `nehive compare`.

use harness::{Cluster, Folder, repository, run};
use serde_json::json;

/// Six instances whose best value is 200. Each run has two seeds, which lie 2 around these means.
fn with_three_runs() -> Folder {
    let folder = Folder::default();
    for (name, means) in [
        ("x", [202, 202, 202, 202, 202, 202]),
        ("y", [204, 206, 208, 210, 212, 214]),
        ("z", [202, 208, 208, 204, 222, 206]),
    ] {
        let rows = means
            .iter()
            .zip(1..)
            .map(|(mean, at)| format!("i{at},1,{}\ni{at},2,{}\n", mean - 2, mean + 2));
        folder.write(
            &format!("{name}.csv"),
            format!("Instance,Seed,Value\n{}", rows.collect::<String>()),
        );
    }
    folder
}

#[test]
fn deviations_scores_and_p_values_are_those_worked_out_on_paper() {
    let folder = with_three_runs();
    let compared = folder
        .run("compare x.csv y.csv z.csv --format json")
        .says(0, "from the best of these runs")
        .json();
    assert_eq!(compared["overall"], json!({"x": 1.0, "y": 4.5, "z": 4.166667}));
    let pairs = compared["pairs"].as_array().unwrap().iter();
    let figures = pairs.map(|pair| {
        json!(
            ["a", "b", "wins", "ties", "losses", "p_value_uncorrected", "p_value"]
                .map(|key| &pair[key])
        )
    });
    assert_eq!(
        figures.collect::<Vec<_>>(),
        [
            json!(["x", "y", 6, 0, 0, 0.03125, 0.09375]),
            json!(["x", "z", 5, 1, 0, 0.0625, 0.125]),
            json!(["y", "z", 2, 1, 3, 0.875, 0.875])
        ]
    );
    for (format, marked) in [
        ("table", "*1.000"),
        ("markdown", "| **1.000** | 4.500 |"),
        ("latex", r"\textbf{1.000} & 4.500"),
        ("csv", "overall,,,6,1.0,4.5,x,"),
    ] {
        let printed =
            folder.run(&format!("compare x.csv y.csv --format {format}")).success().stdout;
        assert!(printed.contains(marked), "{printed}");
    }
}

#[test]
fn names_stay_text_and_the_latex_compiles() {
    let (folder, name) = (with_three_runs(), "[*a_b&c%#${\\^~<i>|é日\u{1b}");
    folder.write(&format!("{name}.csv"), folder.read("x.csv"));
    let compare = |format| {
        folder
            .run(&format!("compare {name}.csv y.csv --format {format} --plot plot.svg"))
            .success()
            .stdout
    };
    folder.write("table.tex", compare("latex"));
    folder
        .write("paper.tex", r"\documentclass{article}\begin{document}\input{table}\end{document}");
    run(&mut folder.shell("pdflatex -halt-on-error -interaction=nonstopmode paper")).success();
    assert!(compare("markdown").contains(r"\[\*a\_b\&c%\#\${\\^\~\<i\>\|é日"));
    assert!(
        !(compare("table") + &compare("json") + &compare("csv") + &folder.read("plot.svg"))
            .contains('\u{1b}')
    );
    assert!(folder.read("plot.svg").contains("a_b&amp;c%#${\\^~&lt;i&gt;"));
}

#[test]
fn it_says_what_makes_a_comparison_unfair() {
    let (cluster, folder) = (Cluster::shared(), Folder::default());
    let solve = |file: &str, arguments: &str| {
        folder.write(file, folder.run(&format!("solve {arguments}")).success().stdout)
    };
    solve("few.json", "ta001 ta011 ta031 --orders 2 --format json");
    solve("many.csv", "ta001 ta011 ta031 --orders 9 --format csv");
    solve("part.json", "ta001 ta011 --orders 2 --seeds 1-2 --format jsonl");
    folder.write("same.json", folder.read("few.json"));
    folder.write(
        "flow.json",
        folder.read("few.json").replace(r#""objective":"makespan""#, r#""objective":"flow-time""#),
    );
    folder.write(
        "other.json",
        folder.read("few.json").replace(r#""input_value":1448"#, r#""input_value":1"#),
    );
    folder.write("cut.json", folder.read("few.json").split("ta031").next().unwrap());
    folder.write("foreign.csv", "instance;value\nTA001;1278\n;\n \nta011;1582\nta031;2724\n");
    let notes = |other: &str| {
        folder.run(&format!("compare few.json {other} --format json")).success().json()["notes"]
            .to_string()
    };
    assert_eq!(notes("same.json"), "[]");
    for (other, note) in [
        ("many.csv", "the budgets differ, as on ta001: few has --orders 2, many has --orders 9"),
        ("part.json", "left out ta031, which part has no result for"),
        ("part.json", "the numbers of seeds differ"),
        ("flow.json", "the objectives differ"),
        ("other.json", "left out ta001, whose times differ"),
        ("cut.json", "cut is unfinished"),
        ("foreign.csv", "the budget of foreign is not known"),
    ] {
        assert!(notes(other).contains(note), "{}", notes(other));
    }
    let alone = folder.run("compare foreign.csv --format json").success().json();
    assert_eq!(
        (&alone["overall"]["foreign"], &alone["classes"][2]["jobs"]),
        (&json!(0.0), &json!(50))
    );

    let _worker = cluster.worker();
    cluster.run("submit ta001 ta011 ta031 --orders 2 --name c --wait").success();
    cluster.run("extend c --seeds 1").success();
    let compare = |runs: &str| {
        run(cluster.command(&format!("compare {runs} --format json")).current_dir(folder.path()))
    };
    assert_eq!(
        compare("c few.json").says(0, "c is unfinished in 3 of its 6 runs").json()["pairs"][0]["ties"],
        3
    );
    compare("c none").says(2, "there is no file \"none\", and there is no campaign");
}

#[test]
fn a_file_without_results_is_refused_with_the_cause() {
    let folder = with_three_runs();
    for (text, cause) in [
        ("", "holds no results"),
        ("[]", "holds no results"),
        ("Job,Saw\nA,1\n", "holds no results"),
        ("[{", "EOF"),
        ("instance,seed,value\ni1,1,fast\n", "result 1: its value is \"fast\""),
        ("instance,seed,value\ni1,1,5\ni2,1,NaN\n", "result 2: its value"),
        ("instance,seed,value\ni1,1,5\ni2,1,\n", "result 2: it has no value"),
        ("instance,seed,value\ni1,1,5\ni1,1,4\n", "i1 twice with seed 1"),
        ("instance,seed,value\nother,1,5\n", "no instance has a result in every run"),
    ] {
        folder.write("bad.csv", text);
        folder.run("compare x.csv bad.csv").says(2, cause);
    }
    folder.run("compare x.csv x.csv").says(2, "given twice");
    folder.run("compare x.csv gone.csv").says(2, "there is no file");
    folder.run("compare x.csv y.csv --plot plot.png").says(2, "must end in .svg");
}

/// With a thousandth of the time, on two of the instances.
#[test]
fn the_commands_of_the_walk_through_run() {
    let (cluster, folder) = (Cluster::shared(), Folder::default());
    let _processes = [cluster.serve(), cluster.worker()];
    let page = std::fs::read_to_string(repository().join("docs/experiments.md")).unwrap();
    let blocks = page.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let script = blocks
        .collect::<String>()
        .replace("ta091-ta120", "ta100-ta101")
        .replace("5ms", "5us")
        .replace("0ms", "0us");
    run(&mut cluster.connected(folder.shell(&script))).success();
    assert!(folder.read("table.tex").contains("class & instances & ig & auto"));
    assert!(
        ["figure.svg", "local.svg"].iter().all(|plot| folder.read(plot).contains("against time"))
    );
}
