//! What the command prints, and what it tells a page of itself.

use crate::Plan;
use crate::formats::{self, FileError, save_plan};
use crate::outcome::Provenance;
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// The warnings so far that are not the plan's own.
static REMARKS: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn print(plan: &Plan) {
    formats::figures::lines(plan).for_each(|line| say(&(line + "\n")));
    plan.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    REMARKS.lock().unwrap_or_else(PoisonError::into_inner).extend_from_slice(warnings);
}

pub fn provenance() -> Provenance {
    let words = std::env::args_os().skip(1).map(|word| quoted(&word.to_string_lossy()));
    Provenance {
        command: Some(words.fold("coverage-planner".to_owned(), |line, word| line + " " + &word)),
        remarks: REMARKS.lock().unwrap_or_else(PoisonError::into_inner).clone(),
    }
}

/// As a shell needs it.
fn quoted(word: &str) -> String {
    let is_plain = |mark: char| mark.is_alphanumeric() || "-_.,:/=+@%".contains(mark);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// Writes each of `outputs`, even after one has failed, and says what became of those that are not
/// simply one file.
pub fn save(plan: &mut Plan, outputs: &[&Path]) -> Result<(), FileError> {
    let mut save = |path: &Path| {
        if formats::is_page(path) {
            plan.provenance = provenance();
        }
        let saved = save_plan(plan, path)?;
        for file in saved.files.iter().filter(|file| *file != path) {
            say(&format!("wrote {}\n", file.display()));
        }
        warn(&saved.warnings);
        Ok(())
    };
    // Pages come last, to have the warnings about the missions.
    let mut outputs = outputs.to_vec();
    outputs.sort_by_key(|path| formats::is_page(path));
    let mut failures: Vec<_> = outputs.into_iter().filter_map(|path| save(path).err()).collect();
    let last = failures.pop();
    failures.iter().for_each(|failure| eprintln!("error: {failure}"));
    last.map_or(Ok(()), Err)
}

/// Unlike `print!`, carries on when the reader has closed the pipe, so the files are still written.
pub fn say(text: &str) {
    let _ = std::io::stdout().write_all(text.as_bytes());
}
