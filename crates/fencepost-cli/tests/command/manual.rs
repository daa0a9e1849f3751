//! Runs every `console` block of the manual, in a copy of the examples. To rewrite the blocks with
//! what the commands now print, set `FENCEPOST_BLESS=1`.

use std::fs::{read_dir, read_to_string, write};
use std::path::Path;
use std::process::Command;

use crate::run::{Folder, PROGRAM, finish, repository};

#[test]
fn the_manual_shows_what_the_commands_print() {
    let pages = read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.chain([repository().join("README.md")]).filter(|page| page.is_file()) {
        let (shown, folder) = (read_to_string(&page).unwrap(), Folder::new());
        finish(
            Command::new("cp").arg("-R").arg(repository().join("examples")).arg(folder.path("")),
            b"",
        );
        let printed = replayed(&shown, &folder);
        if std::env::var_os("FENCEPOST_BLESS").is_some() {
            write(&page, printed).unwrap();
        } else {
            let difference =
                shown.lines().zip(printed.lines()).find(|(shown, printed)| shown != printed);
            assert!(shown == printed, "{}: {difference:#?}", page.display());
        }
    }
}

fn replayed(page: &str, folder: &Folder) -> String {
    let path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let (mut out, mut is_console) = (String::new(), false);
    for line in page.lines() {
        is_console = line == "```console" || (is_console && line != "```");
        match line.strip_prefix("$ ").filter(|_| is_console) {
            Some(command) => {
                let mut shell = Command::new("sh");
                shell
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .env("PATH", &path)
                    .current_dir(folder.path(""));
                out += &format!("{line}\n{}", finish(&mut shell, b"").out.replace('\r', ""));
            }
            None if is_console && line != "```console" => {}
            None => out += &format!("{line}\n"),
        }
    }
    out
}
