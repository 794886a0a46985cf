//! What `-h` and `--help` print, and the flags that have new names.
#![cfg(unix)]

use crate::sandbox::Sandbox;

const COMMANDS: &str = "solve check verify route generate dataset merge hunt compare plot export completions";

fn help(words: &str, columns: usize) -> String {
    Sandbox::with(&[]).shell(&format!("COLUMNS={columns} $0 {words} < /dev/null")).ends(0, &["Usage:"]).stdout
}

fn longest_line(text: &str) -> usize {
    text.lines().map(|line| line.chars().count()).max().unwrap()
}

#[test]
fn the_short_help_fits_one_screen() {
    for command in COMMANDS.split(' ').chain([""]) {
        let text = help(&format!("{command} -h"), 80);
        assert!(text.lines().count() <= 24 && longest_line(&text) <= 80, "{text}");
        assert!(command.is_empty() || text.contains("Example:\n  "), "{text}");
    }
}

#[test]
fn the_long_help_has_the_other_flags_and_wraps_to_the_terminal() {
    assert!(!help("solve -h", 80).contains("--guard-slots"));
    assert!(help("solve --help", 80).contains("--guard-slots"));
    for command in COMMANDS.split(' ') {
        for (columns, longest) in [(72, 72), (80, 80), (300, 100)] {
            let text = help(&format!("{command} --help"), columns);
            let (_, examples) = text.split_once("Examples:").unwrap();
            assert!(examples.contains(&format!("slotproof {command}")), "{text}");
            assert!(longest_line(&text) <= longest, "{text}");
        }
        Sandbox::with(&[]).run("completions bash").ends(0, &[command]);
    }
}

#[test]
fn a_released_flag_works_like_its_new_name_and_is_not_shown() {
    let sandbox = Sandbox::with(&["triangle"]);
    let solver = "--solver 'true {}' --json";
    for (command, released, new, code, part) in [
        ("solve triangle.json", "--capacity 2", "--fits-in 2", 1, "nothing fits in 2 slots"),
        ("export triangle.json --format cnf", "--capacity 9", "--fits-in 9", 0, "p cnf"),
        ("hunt --count 3 --out f.json", "--proofs", "--check-proofs", 0, "took a proof file"),
        ("hunt --count 3 --check-proofs --out f.json", "--bands", "--with-occupied", 0, "no fault"),
        (&format!("verify {solver}"), "--bands", "--with-occupied", 1, "pins-clash"),
        ("dataset --count 1 --force --out /dev/stdout", "--proofs", "--keep-proofs", 0, "\"proofs\":true"),
    ] {
        for flag in [released, new] {
            sandbox.run(&format!("{command} {flag}")).ends(code, &[part]);
        }
        let [name, released] = [command, released].map(|words| words.split(' ').next().unwrap());
        assert!(!help(&format!("{name} --help"), 80).contains(released), "{name} {released}");
    }
}
