#![cfg(unix)]

use crate::sandbox::{BINARY, Sandbox, project_file};
use serde_json::Value;
use std::process::Command;

fn results(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.read("out/results.json")).unwrap()
}

/// A comparison in which instances and methods have names that mean something in each format.
fn with_awkward_report() -> Sandbox {
    let sandbox = Sandbox::with(&["paper-table-2", "huge-widths", "nsfnet-all-pairs"]);
    std::fs::rename(sandbox.path("paper-table-2.json"), sandbox.path("=1+1.json")).unwrap();
    let solver = |name| format!("--solver '{name}=\"{BINARY}\" solve {{}} --json'");
    let solvers = ["<script>", "a_b&c Zürich"].map(solver).join(" ");
    let files = "huge-widths.json =1+1.json nsfnet-all-pairs.json";
    sandbox.run(&format!("compare {files} --methods rsap {solvers} --out out")).ends(0, &[]);
    sandbox
}

#[test]
fn each_method_is_counted() {
    let sandbox = Sandbox::with(&["paper-table-2", "triangle", "lff-above-optimum"]);
    sandbox.run("compare . --methods lff,rsap --out out").ends(0, &["shifted geomean"]);
    let results = results(&sandbox);
    let counts = |method: usize| ["at_load_bound", "at_optimum", "proved"].map(|key| &results["summary"][method][key]);
    assert_eq!(
        (counts(0).map(Value::as_u64), counts(1).map(Value::as_u64)),
        ([1, 2, 1].map(Some), [2, 3, 3].map(Some))
    );
    assert_eq!(sandbox.read("out/results.csv").lines().count(), 1 + 6);
    sandbox.run("compare triangle.json --methods lff --out out").ends(2, &["--force"]);
}

#[test]
fn a_killed_run_resumes_and_the_report_says_which_times_it_has() {
    let sandbox = Sandbox::with(&["paper-table-2", "triangle"]);
    let script = format!(
        "echo run >> runs; grep -q triangle $1 && rm armed && kill -9 $PPID; '{BINARY}' solve $1 --json | sed 's/\"seconds\":[^,]*,//'"
    );
    sandbox.write("solver.sh", script);
    let compare = "compare paper-table-2.json triangle.json --methods lff --solver 'mine=sh solver.sh {}' --out out";
    sandbox.shell(&format!("touch armed; $0 {compare}; echo status $?")).ends(0, &["status 137"]);
    sandbox.run(compare).ends(2, &["--resume"]);
    sandbox.run(&format!("{compare} --resume --time-limit 3")).ends(2, &["other"]);
    sandbox.run(&format!("{compare} --resume")).ends(0, &["µs"]);
    assert_eq!((sandbox.read("runs").lines().count(), results(&sandbox)["rows"].as_array().unwrap().len()), (3, 4));
    let page = sandbox.read("out/report.html");
    assert!(page.contains("without starting and reading: lff.") && page.contains("with starting and reading: mine."));
    for chart in ["solved", "profile", "gaps"] {
        assert!(
            sandbox.read(&format!("out/{chart}.svg")).contains("mine")
                && sandbox.path(&format!("out/{chart}.pdf")).exists()
        );
    }
}

#[test]
fn the_slurm_scripts_shards_merge_into_the_single_run() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("job", project_file("docs/examples/compare.sbatch"));
    sandbox.run("dataset --count 7 --demands 12 --out d.jsonl").ends(0, &[]);
    let asked = "d.jsonl --methods lff,rsap";
    sandbox
        .shell(&format!("for i in 0 1 2; do SLOTPROOF=$0 SLURM_ARRAY_TASK_ID=$i bash job . 3 {asked}; done"))
        .ends(0, &[]);
    sandbox.run(&format!("compare {asked} --threads 1 --time-limit 3 --shard 2/3 --out other")).ends(0, &[]);
    for (third, cause) in [("", "shard 2/3 is missing"), ("part-1", "repeated"), ("other", "unlike")] {
        sandbox.run(&format!("merge part-1 part-0 {third} --out out")).ends(2, &[cause]);
    }
    sandbox.run("merge part-2 part-1 part-0 --out out").ends(0, &[]);
    let merged = results(&sandbox);
    sandbox.run(&format!("compare {asked} --out out --force")).ends(0, &[]);
    let answers = |results: &Value| {
        let answer = |row: &Value| ["instance", "method", "status", "makespan"].map(|key| row[key].clone());
        results["rows"].as_array().unwrap().iter().map(answer).collect::<Vec<_>>()
    };
    assert_eq!((answers(&merged).len(), answers(&merged)), (14, answers(&results(&sandbox))));
    assert!(merged["rows"].as_array().unwrap().iter().all(|row| row["machine"].is_string()));
}

#[test]
fn a_contradiction_is_flagged() {
    let sandbox = Sandbox::with(&["paper-table-2"]);
    let mut result = sandbox.run("solve paper-table-2.json --method ff --json").json(0);
    result["status"] = "optimal".into();
    result["lower_bound"] = 8.into();
    sandbox.write("solver.sh", format!("cat <<'END'\n{result}\nEND"));
    sandbox
        .run("compare paper-table-2.json --methods rsap --solver 'liar=sh solver.sh {}' --out out")
        .ends(1, &["liar on paper-table-2.json: contradiction", "rsap allocates within 6"]);
    assert_eq!(results(&sandbox)["summary"][1]["proved"], 0);
}

#[test]
fn an_interrupt_keeps_the_finished_rows() {
    let sandbox = Sandbox::with(&["triangle", "five-cycle"]);
    sandbox.write(
        "solver.sh",
        format!("grep -q five \"$1\" && kill -INT $PPID && sleep 600\n'{BINARY}' solve \"$1\" --json"),
    );
    sandbox
        .run("compare triangle.json five-cycle.json --methods lff --solver 'mine=sh solver.sh {}' --out out")
        .ends(3, &["interrupted"]);
    let finished = |row: &Value| format!("{} {}", row["instance"].as_str().unwrap(), row["method"].as_str().unwrap());
    let rows: Vec<String> = results(&sandbox)["rows"].as_array().unwrap().iter().map(finished).collect();
    assert_eq!(rows, ["triangle.json lff", "triangle.json mine", "five-cycle.json lff"]);
}

#[test]
fn the_papers_table_has_a_row_for_each_mix() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("compare --paper --count 30 --methods lff,rsap --out out").ends(0, &["cannot reach"]);
    let results = results(&sandbox);
    assert_eq!(results["paper"].as_array().unwrap().len(), 3);
    for mix in results["paper"].as_array().unwrap() {
        let reached = mix["methods"][1]["percent_at_load_bound"].as_f64().unwrap() * 30.0 / 100.0;
        assert_eq!(reached.round() as u64 + mix["cannot_reach_load_bound"].as_u64().unwrap(), 30);
    }
}

#[test]
fn names_stay_text_in_each_file() {
    let sandbox = with_awkward_report();
    for (file, part) in [
        ("results.csv", "\n'=1+1.json,<script>,"),
        ("summary.md", "| a\\_b&amp;c Zürich |"),
        ("summary.tex", "a\\_b\\&c Zürich"),
        ("summary.tex", "\\textless{}script\\textgreater{}"),
    ] {
        assert!(sandbox.read(&format!("out/{file}")).contains(part), "{part} is not in {file}");
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test installs it"]
fn the_report_draws_and_sorts_in_a_browser() {
    const PROBE: &str = r#"<script>
        const column = (id, index) => [...document.querySelectorAll(`#${id} tbody tr`)].map((row) => row.cells[index].textContent);
        const sortByMakespan = () => (document.querySelectorAll('#instances th button')[3].click(), column('instances', 3).map(Number));
        document.body.textContent = JSON.stringify({
            methods: column('summary', 0), ascending: sortByMakespan(), descending: sortByMakespan(),
            plots: [...document.querySelectorAll('figure svg')].map((svg) => svg.getBBox().width > 100 && svg.textContent.includes('<script>')),
            outside: document.querySelectorAll('[src], [href]:not([href^="data:"])').length,
        });
    </script></body>"#;
    let sandbox = with_awkward_report();
    sandbox.write("probed.html", sandbox.read("out/report.html").replace("</body>", PROBE));
    let browsers = std::env::var("CHROMIUM")
        .into_iter()
        .chain(["chromium", "chromium-browser", "google-chrome"].map(String::from));
    let show = |browser| {
        Command::new(browser)
            .args(["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"])
            .args(["--disable-component-update", "--disable-sync", "--disable-quic", "--dump-dom"])
            .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", sandbox.path("profile").display()))
            .arg(sandbox.path("probed.html"))
            .output()
            .ok()
    };
    let page = String::from_utf8(browsers.into_iter().find_map(show).expect("no Chromium was found").stdout).unwrap();
    let body = page.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0;
    let seen: Value = serde_json::from_str(&html_escape::decode_html_entities(body)).unwrap();

    let mut makespans: Vec<u64> =
        results(&sandbox)["rows"].as_array().unwrap().iter().map(|row| row["makespan"].as_u64().unwrap()).collect();
    makespans.sort_unstable();
    let expected = serde_json::json!({
        "methods": ["rsap", "<script>", "a_b&c Zürich"],
        "ascending": makespans, "descending": makespans.iter().rev().collect::<Vec<_>>(),
        "plots": [true, true, true], "outside": 0,
    });
    assert_eq!(seen, expected);
}
