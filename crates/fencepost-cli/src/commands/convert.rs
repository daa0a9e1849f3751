//! `convert`.

use std::io::Write;

use clap::Args;
use fencepost::notation::{self, Notation};
use fencepost::render::{Format, Render, Style};

use crate::Status;
use crate::failure::{Result, note};
use crate::flags::Limits;
use crate::output::OutputFlags;
use crate::source::GrammarSource;

/// Write a grammar in another notation
#[derive(Args, Debug)]
#[command(
    after_help = "Examples:\n  fencepost convert homework.jff\n  fencepost convert grammar.cfg --to jflap -o grammar.jff"
)]
pub(super) struct Convert {
    /// The notation [default: text, or that of the output file's extension]
    #[arg(long, value_name = "NOTATION", value_parser = ["text", "nltk", "jflap", "json", "latex"])]
    to: Option<String>,
    #[command(flatten)]
    grammar: GrammarSource,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: Limits,
}

impl Convert {
    pub(super) fn run(&self) -> Result<Status> {
        let grammar = self.grammar.load(&self.limits)?;
        let by_extension = match self.output.extension().as_deref() {
            Some("jff") => Some("jflap"),
            Some("y") => Some("yacc"),
            Some("abnf") => Some("abnf"),
            Some("ebnf") => Some("ebnf"),
            _ => None,
        };
        let text = match self.to.as_deref().or(by_extension) {
            None => grammar.to_text(&self.output.style()?)?,
            Some("latex") => {
                let mut style: Style = self.output.style()?;
                style.format = Format::Latex;
                grammar.to_text(&style)?
            }
            Some(name) => {
                let writing = notation::write(&grammar, name.parse::<Notation>()?)?;
                writing.notes.iter().for_each(note);
                writing.text
            }
        };
        let mut output = self.output.open()?;
        output.write_all(text.as_bytes())?;
        output.finish()?;
        Ok(Status::Yes)
    }
}
