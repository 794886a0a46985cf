//! The manual's commands, run as they are written, and its links.
#![cfg(all(unix, feature = "ilp", feature = "sat"))]

use crate::sandbox::{Run, Sandbox, project_file};
use std::path::Path;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The README and each page of the manual.
fn pages() -> Vec<String> {
    let names = std::fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages = names.map(|name| format!("docs/{}", name.display())).filter(|name| name.ends_with(".md"));
    pages.chain(["README.md".into()]).collect()
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = text.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs a script as if in a clone.
fn run_in_a_clone(sandbox: &Sandbox, script: &str) -> Run {
    sandbox.write("examples.sh", script);
    let links = format!("for part in docs fixtures python verify-cli; do ln -s '{ROOT}'/$part .; done");
    sandbox.shell(&format!("{links}; PATH=$PWD/stand-ins:$(dirname \"$0\"):$PATH bash -e examples.sh"))
}

/// A line that `solve` prints first ends in its time, which differs between runs.
fn timeless(text: &str) -> String {
    text.lines().map(|line| line.split(" (auto, ").next().unwrap().trim_end().to_owned() + "\n").collect()
}

/// What a page says of its commands in prose.
fn promised_by(page: &str) -> &'static [&'static str] {
    match page {
        "docs/restore.md" => &["optimal: cost 200", "valid and optimal"],
        "docs/moves.md" => &["valid and optimal"],
        _ => &[],
    }
}

#[test]
fn each_example_runs_and_prints_what_the_page_shows() {
    let mut shown = 0;
    for page in pages() {
        let text = project_file(&page);
        let printed =
            run_in_a_clone(&Sandbox::with(&[]), &blocks(&text, "sh").concat()).ends(0, promised_by(&page)).stdout;
        for output in blocks(&text, "output") {
            assert!(timeless(&printed).contains(&timeless(output)), "{page} shows\n{output}but prints\n{printed}");
            shown += 1;
        }
    }
    assert!(shown >= 8, "only {shown} outputs are shown");
}

/// The command with counts and limits that take no time.
fn shortened(command: &str) -> String {
    let mut words = Vec::from_iter(command.split(' '));
    for at in 1..words.len() {
        words[at] = match (words[at - 1], words[at]) {
            ("--count", _) => "4",
            ("--min-demands", _) => "4",
            ("--max-demands", _) => "5",
            ("parts" | "shards", "32") => "2",
            (_, "--paper") => "--paper --count 1 --time-limit 0.01",
            (_, word) => word,
        };
    }
    words.join(" ")
}

#[test]
#[ignore = "it needs MiniZinc and rate; scripts/test runs it"]
fn each_command_that_takes_long_runs_in_small() {
    let mut count = 0;
    for page in pages() {
        let text = project_file(&page);
        let lines = blocks(&text, "console").into_iter().flat_map(str::lines);
        let commands = Vec::from_iter(lines.filter_map(|line| line.strip_prefix("$ ")).map(shortened));
        count += commands.len();
        if !commands.is_empty() {
            let stand_ins = include_str!("stand_ins.sh");
            let script = format!("ROOT='{ROOT}'\n{stand_ins}{}{}\n", blocks(&text, "sh").concat(), commands.join("\n"));
            run_in_a_clone(&Sandbox::with(&[]), &script).ends(0, &[]);
        }
    }
    assert!(count >= 25, "only {count} commands were found");
}

/// The anchor that a heading gets.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().chars().filter(|&c| c.is_alphanumeric() || "- _".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn each_link_leads_to_a_file_and_to_a_heading_in_it() {
    let mut count = 0;
    for page in pages() {
        let text = project_file(&page);
        let prose: String = text.split("```").step_by(2).collect();
        let targets = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let own = Path::new(ROOT).join(&page);
            let path = if file.is_empty() { own } else { own.with_file_name(file) };
            assert!(path.exists(), "{page}: there is no {target}");
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            assert!(heading.is_empty() || has_heading(std::fs::read_to_string(path).unwrap()), "{page}: {target}");
            count += 1;
        }
    }
    assert!(count > 150, "only {count} links were found");
}

#[test]
fn the_contents_list_each_page() {
    let contents = project_file("docs/README.md");
    for page in pages().iter().filter(|page| !page.ends_with("README.md")) {
        assert!(contents.contains(&format!("]({})", page.trim_start_matches("docs/"))), "{page}");
    }
}

#[test]
fn the_instances_that_show_the_format_are_valid() {
    let sandbox = Sandbox::with(&[]);
    for (page, makespans) in [("formats", &[6, 5, 8, 10][..]), ("validate-a-solver", &[6, 6])] {
        for (block, &makespan) in blocks(&project_file(&format!("docs/{page}.md")), "json").into_iter().zip(makespans) {
            sandbox.write("i.json", block);
            assert_eq!(sandbox.run("solve i.json --json").json(0)["makespan"], makespan);
        }
    }
}
