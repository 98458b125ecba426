//! The overview that `nehive --help` prints, which fits 24 lines of 80 columns.

use clap::Command;

/// A line with several commands has a text of its own.
const GROUPS: [(&str, &[(&str, &str)]); 4] = [
    (
        "On this machine",
        &[
            ("solve", ""),
            ("show, check, ties", "A file as it was read; a sequence's value; tie orders"),
        ],
    ),
    ("Results", &[("verify", ""), ("compare", ""), ("paper", "")]),
    (
        "Campaigns",
        &[
            ("submit, extend", "Start one; give it more instances, seeds or time"),
            ("list, status", "All of them; one's progress and best so far"),
            ("wait, results", "Wait for its end; print what it has found"),
            ("pause, resume, cancel, retry, weight, delete", "Steer one"),
        ],
    ),
    (
        "The cluster",
        &[
            ("serve", ""),
            ("workers, doctor", "The live workers; what is wrong with a set-up"),
            ("migrate", ""),
            ("completions", ""),
        ],
    ),
];

pub(crate) fn in_groups(nehive: Command) -> Command {
    let mut template = String::from(
        "{about}\n{usage-heading} nehive <COMMAND>, or nehive <COMMAND> --help. Try: nehive solve ta111\n",
    );
    for (group, lines) in GROUPS {
        template += &format!("\n{group}:\n");
        for (names, text) in lines {
            let own =
                nehive.find_subcommand(names).and_then(Command::get_about).map(ToString::to_string);
            template += &format!("  {names:17}  {}\n", own.as_deref().unwrap_or(text));
        }
    }
    nehive.help_template(template)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_overview_names_every_command_and_fits_a_screen() {
        let nehive = crate::Cli::command();
        let mut listed: Vec<_> = GROUPS
            .iter()
            .flat_map(|(_, lines)| *lines)
            .flat_map(|(names, _)| names.split(", "))
            .collect();
        let mut commands: Vec<_> = nehive.get_subcommands().map(Command::get_name).collect();
        listed.sort_unstable();
        commands.sort_unstable();
        assert_eq!(listed, commands);
        nehive.clone().debug_assert();

        let help = in_groups(nehive).render_long_help().to_string();
        assert!(help.lines().count() <= 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    }
}
