//! What headings mean. One that is not here is taken for a machine's name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Job,
    Machine,
    Time,
    Step,
    Total,
    /// Has no bearing on the makespan.
    Unused,
    /// Makes it another problem.
    Foreign(&'static str),
}

const PHRASES: [(Meaning, &str); 11] = [
    (
        Meaning::Foreign("release dates"),
        "release*,ready time*,ready date,ready,arrival*,earliest start*,rj",
    ),
    (
        Meaning::Foreign("quantities"),
        "qty*,quantit*,batch size,lot size,amount,pieces,pcs,units,count,menge,anzahl,cantidad",
    ),
    (Meaning::Foreign("factories"), "factory,factories"),
    (Meaning::Foreign("job-shop routes"), "route,routes,routing"),
    (Meaning::Foreign("set-up times"), "setup time*,set up time*,changeover*,ssd"),
    (
        Meaning::Unused,
        "due*,deadline*,delivery date,date,priority,weight,customer*,client*,note,notes,comment*,remark*,price,cost,profit,average,mean,min,max",
    ),
    (Meaning::Total, "total*,grand total,sum,summe,suma,somme,gesamt*,razem,σ"),
    (Meaning::Step, "step,seq,sequence,op no,operation no,position"),
    (
        Meaning::Machine,
        "machine,machines,machine id,machine name,station,stage,resource,work center,work centre,workstation,operation,process,maschine,maszyna,máquina",
    ),
    (
        Meaning::Time,
        "time,times,duration*,processing time*,process time,proc time,run time,minutes,hours,seconds,p,zeit,dauer,czas",
    ),
    (
        Meaning::Job,
        ",job,jobs,job id,jobid,job no,job number,job name,id,no,nr,number,index,name,order,order id,order no,order number,work order,part,part no,part number,product,item,sku,task,auftrag,zadanie,tâche,trabajo,unnamed*",
    ),
];

/// A heading's words in lower case, without a unit in brackets.
fn words(heading: &str) -> String {
    let heading: String =
        heading.chars().take(80).take_while(|c| !matches!(c, '(' | '[')).collect();
    heading
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

pub(super) fn meaning(heading: &str) -> Option<Meaning> {
    let words = words(heading);
    let matches = |phrase: &str| {
        phrase.strip_suffix('*').map_or(words == phrase, |start| words.starts_with(start))
    };
    PHRASES.iter().find(|(_, phrases)| phrases.split(',').any(matches)).map(|&(meaning, _)| meaning)
}

/// A name such as `M3` or `Job 12`, without its number.
pub(super) fn stem(name: &str) -> Option<String> {
    let words = words(name);
    let stem = words.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() < words.len()).then(|| stem.trim_end().to_owned())
}

pub(super) fn names_a_machine(name: &str) -> bool {
    stem(name).is_some_and(|stem| stem == "m" || meaning(&stem) == Some(Meaning::Machine))
}

pub(super) fn names_a_job(name: &str) -> bool {
    stem(name)
        .is_some_and(|stem| stem == "j" || !stem.is_empty() && meaning(&stem) == Some(Meaning::Job))
}
