//! Makes the argument parser take keywords in any case, and speak of numbers as a user does.

use clap::error::ErrorKind;
use clap::{Arg, Command};

use crate::messages::{say, show};
use crate::output::Lost;
use crate::status::{OUTPUT_LOST, USAGE};

/// What Rust says of a number, and what the user is told instead.
const NUMBERS: [(&str, &str); 7] = [
    ("invalid digit found in string", "it is not a whole number of zero or more"),
    ("cannot parse integer from empty string", "it is empty"),
    ("number too large to fit in target type", "it is too large"),
    ("invalid float literal", "it is not a number"),
    ("is not in 1..18446744073709551615", "is less than 1"),
    ("is not in 1..=4294967295", "is not from 1 to 4294967295"),
    ("is not in 0..=4294967295", "is not from 0 to 4294967295"),
];

pub fn in_any_case(command: Command) -> Command {
    let any_case = |arg: Arg| {
        let has_keywords = arg.get_action().takes_values() && !arg.get_possible_values().is_empty();
        // Otherwise the parser takes `-1` for an option, and advises `-- -1`, which does not help.
        let takes_value = arg.get_action().takes_values() && !arg.is_positional();
        arg.ignore_case(has_keywords).allow_negative_numbers(takes_value)
    };
    command.mut_args(any_case).mut_subcommands(in_any_case)
}

/// Shows the parser's help or its error, and ends the process.
pub fn exit_with(error: &clap::Error) -> ! {
    if !error.use_stderr() {
        let lost = error.print().err().map(|cause| Lost::new("standard output", cause));
        let lost = lost.filter(|lost| !lost.is_closed_pipe()).inspect(|lost| say(lost));
        std::process::exit(lost.map_or(0, |_| OUTPUT_LOST.into()));
    }
    if error.kind() != ErrorKind::ValueValidation {
        error.exit();
    }
    show(NUMBERS.iter().fold(error.to_string(), |text, (rust, plain)| text.replace(rust, plain)));
    std::process::exit(USAGE.into())
}
