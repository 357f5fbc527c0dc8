//! What the command prints about itself: version, options, completions and the manual page.

use clap::CommandFactory;

use crate::cli::flags::Flags;
use crate::cli::options;

const MANUAL_END: &str = r#".SH "EXIT STATUS"
0 if every declaration and assertion was accepted, whatever the answers; 1 after an error; 2 for a mistake in the flags;
3 if an answer in a batch contradicts the :status of its script.
.SH EXAMPLES
.TP
\fBbough \-\-model \-\-timeout 10 query.smt2\fR
Answer each check within ten seconds, with a model after each sat.
.TP
\fBbough \-\-jobs 4 \-\-json proofs/\fR
Solve every script in a folder, four at a time.
.TP
\fBbough \-\-model\-dot model.dot query.smt2 && dot \-Tsvg \-O model.dot\fR
Draw the counterexample.
"#;

/// The text that a flag asks for in place of a run, if one does.
pub fn asked_for(flags: &Flags) -> Option<String> {
    let mut bytes = Vec::new();
    if flags.help_options {
        return Some(options::reference());
    } else if flags.help_tuning {
        return Some(options::tuning_reference());
    } else if flags.version {
        return Some(flags.persona().banner());
    } else if let Some(shell) = flags.completions {
        clap_complete::generate(shell, &mut Flags::command(), "bough", &mut bytes);
    } else if flags.man {
        let page = clap_mangen::Man::new(Flags::command())
            .source(concat!("bough ", env!("CARGO_PKG_VERSION")));
        page.render(&mut bytes).ok()?;
        bytes.extend(MANUAL_END.as_bytes());
    } else {
        return None;
    }
    String::from_utf8(bytes).ok()
}
