use crate::sandbox::Sandbox;

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::with(&["awkward-names"]);
    sandbox.write("result.json", sandbox.run("solve awkward-names.json --json").stdout);
    sandbox.run("plot awkward-names.json result.json --out picture.svg").ends(0, &[]);
    let svg = sandbox.read("picture.svg");
    assert!(["&lt;script&gt;", "a_b&amp;c", "Zürich", "bound"].iter().all(|part| svg.contains(part)), "{svg}");
    assert!(!svg.contains("<script"));
}

#[test]
fn an_invalid_allocation_is_drawn_with_its_clash() {
    let sandbox = Sandbox::with(&["paper-table-2"]);
    let mut result = sandbox.run("solve paper-table-2.json --json").json(0);
    result["allocation"][0]["start"] = 3.into();
    sandbox.write("result.json", result.to_string());
    sandbox.run("plot paper-table-2.json result.json --out picture.svg").ends(1, &["slot 3"]);
    assert!(sandbox.read("picture.svg").contains("both use slot 3"));
}
