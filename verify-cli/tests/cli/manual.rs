//! The manual's shell examples, run as they are written.
#![cfg(all(unix, feature = "ilp", feature = "sat"))]

use crate::sandbox::{Run, Sandbox, project_file};

fn run_examples(page: &str) -> Run {
    let text = project_file(&format!("docs/{page}.md"));
    let script: String = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
    let sandbox = Sandbox::with(&[]);
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    sandbox.write("examples.sh", script);
    sandbox.shell(&format!("ln -s '{root}/docs' '{root}/fixtures' .; PATH=$(dirname \"$0\"):$PATH bash -e examples.sh"))
}

#[test]
fn the_guide_to_a_failed_link_says_what_happens() {
    run_examples("restore").ends(0, &["optimal: cost 200", "valid and optimal"]);
}

#[test]
fn the_guide_to_the_fewest_moves_shows_what_is_printed() {
    let page = project_file("docs/moves.md");
    run_examples("moves")
        .ends(0, &[page.split("```text\n").nth(1).unwrap().split("```").next().unwrap(), "valid and optimal"]);
}

#[test]
fn the_page_on_the_lightpath_table_shows_what_is_printed() {
    let page = project_file("docs/lightpaths.md");
    run_examples("lightpaths").ends(0, &[page.split("```csv\n").nth(1).unwrap().split("```").next().unwrap()]);
}

#[test]
fn the_examples_of_the_other_guides_run() {
    for page in [
        "choose-routes",
        "commands",
        "compare-methods",
        "evidence",
        "ilp",
        "inputs",
        "make-a-dataset",
        "validate-a-solver",
    ] {
        run_examples(page).ends(0, &[]);
    }
}

#[test]
fn the_instances_that_show_the_format_are_valid() {
    let text = project_file("docs/formats.md");
    let sandbox = Sandbox::with(&[]);
    for (block, makespan) in text.split("```json\n").skip(1).zip([6, 5, 8, 10]) {
        sandbox.write("i.json", block.split("```").next().unwrap());
        assert_eq!(sandbox.run("solve i.json --json").json(0)["makespan"], makespan);
    }
}
