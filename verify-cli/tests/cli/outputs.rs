//! No output loses what was there.

use crate::sandbox::Sandbox;

fn solved() -> Sandbox {
    let sandbox = Sandbox::with(&["line-above-load"]);
    sandbox.write("r.json", sandbox.run("solve line-above-load.json --json").stdout);
    sandbox.write("notes.txt", "keep me");
    sandbox
}

const PLOT: &str = "plot line-above-load.json r.json --out";

#[test]
fn a_file_of_another_kind_is_replaced_only_with_force() {
    let sandbox = solved();
    for command in ["solve line-above-load.json --proof", PLOT] {
        for file in ["r.json", "line-above-load.json", "notes.txt"] {
            let before = sandbox.read(file);
            sandbox.run(&format!("{command} {file}")).ends(2, &[file, "--force"]);
            assert_eq!(sandbox.read(file), before);
        }
    }
    sandbox.run(&format!("{PLOT} notes.txt --force")).ends(0, &[]);
    sandbox.run(&format!("{PLOT} notes.txt --title again")).ends(0, &[]);
    assert!(sandbox.read("notes.txt").contains("again"));
    sandbox.write("found.right.json", "keep me");
    sandbox.run("hunt --count 1 --out found.json").ends(2, &["found.right.json", "--force"]);
}

#[test]
#[cfg(target_os = "linux")]
fn standard_output_is_added_to() {
    let sandbox = solved();
    let dataset = "dataset --count 2 --demands 5 --out";
    let script = format!("$0 {PLOT} /dev/stdout >> notes.txt && $0 {dataset} /dev/stdout --force >> notes.txt");
    sandbox.shell(&format!("{script} && $0 {PLOT} /dev/fd/7 7>> notes.txt")).ends(0, &[]);
    let log = sandbox.read("notes.txt");
    assert!(log.starts_with("keep me<svg"), "{log}");
    assert_eq!((log.matches("<svg").count(), log.matches("\"index\"").count()), (2, 2));
    sandbox.shell("$0 solve line-above-load.json --proof both > both").ends(2, &["printed there too"]);
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_is_followed_even_to_a_file_that_is_not_there_yet() {
    let sandbox = solved();
    sandbox.shell(&format!("mkdir pictures; ln -s pictures/a.svg link.svg; $0 {PLOT} link.svg")).ends(0, &[]);
    assert!(sandbox.path("link.svg").is_symlink() && sandbox.read("pictures/a.svg").starts_with("<svg"));
    sandbox.shell(&format!("ln -s loop loop; $0 {PLOT} loop")).ends(2, &["circle"]);
}
