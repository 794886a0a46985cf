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

#[test]
fn the_name_decides_the_format_and_the_flags_the_size_and_title() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.write("r.json", sandbox.run("solve triangle.json --json").stdout);
    let plot = |name: &str, flags: &str| {
        sandbox.run(&format!("plot triangle.json r.json --out {name} {flags}")).ends(0, &[]);
        std::fs::read(sandbox.path(name)).unwrap()
    };
    assert!(plot("a.PDF", "").starts_with(b"%PDF"));
    let png = plot("a.png", "--width 400px");
    assert_eq!((&png[1..4], &png[16..20]), (&b"PNG"[..], &400_u32.to_be_bytes()[..]));
    assert!(String::from_utf8(plot("a.svg", "--title 'a < b'")).unwrap().contains("a &lt; b"));
    assert!(!String::from_utf8(plot("a.svg", "--no-title")).unwrap().contains(">triangle"));
    sandbox.run("plot triangle.json r.json --out a.svg --width wide").ends(2, &["3.5in"]);
}

#[test]
fn a_large_allocation_is_drawn_at_a_bounded_size() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("i.json", sandbox.run("generate --network ring:40 --demands 20000").stdout);
    sandbox.write("r.json", sandbox.run("solve i.json --method lff --json").stdout);
    sandbox.run("plot i.json r.json --out a.svg").ends(0, &[]);
    assert!((1_000..1_000_000).contains(&sandbox.read("a.svg").len()));
}

#[test]
#[cfg(unix)]
fn a_picture_that_cannot_be_written_whole_leaves_the_old_one() {
    let sandbox = Sandbox::with(&["nsfnet-all-pairs"]);
    sandbox.write("r.json", sandbox.run("solve nsfnet-all-pairs.json --json").stdout);
    sandbox.write("a.svg", "old");
    sandbox.shell("trap '' XFSZ; ulimit -f 1; $0 plot nsfnet-all-pairs.json r.json --out a.svg").ends(2, &["a.svg"]);
    assert_eq!(sandbox.read("a.svg"), "old");
}

#[test]
fn the_network_is_drawn_with_its_bottleneck_and_on_request_a_route() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.write("i.json", sandbox.run("generate --seed 2").stdout);
    sandbox.write("r.json", sandbox.run("solve i.json --json").stdout);
    let drawn = |flags: &str| {
        sandbox.run(&format!("plot i.json r.json --view network --out n.svg {flags}")).ends(0, &[]);
        sandbox.read("n.svg")
    };
    assert!(drawn("").contains("these routes") && !drawn("").contains("d7"));
    assert!(drawn("--network nsfnet --demand d7").contains("d7"));
    sandbox.run("plot i.json r.json --view network --demand none --out n.svg").ends(2, &["none"]);
    sandbox.write("own-ids.csv", "id,source,target\nL1,Bern,Basel\nL2,Basel,Zurich\nL3,Zurich,Chur\n");
    sandbox.write("i.json", sandbox.run("route own-ids.csv").stdout);
    sandbox.write("r.json", sandbox.run("solve i.json --json").stdout);
    assert!(drawn("").contains("Zurich"));
    sandbox.write("r.json", sandbox.run("solve triangle.json --json").stdout);
    sandbox.run("plot triangle.json r.json --view network --out n.svg").ends(2, &["--network"]);
}

#[test]
fn a_png_has_its_resolution_and_a_missing_glyph_warns() {
    let sandbox = Sandbox::with(&["triangle"]);
    sandbox.write("r.json", sandbox.run("solve triangle.json --json").stdout);
    sandbox.run("plot triangle.json r.json --title 東京 --width 3.5in --out p.png").ends(0, &["warning", "東"]);
    let png = std::fs::read(sandbox.path("p.png")).unwrap();
    let number_at = |at: usize| f64::from(u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    let pixels_per_metre = number_at(png.windows(4).position(|name| name == b"pHYs").unwrap() + 4);
    assert!((number_at(16) / pixels_per_metre / 0.0254 - 3.5).abs() < 0.01);
}

#[test]
fn the_built_in_nsfnet_has_seattle_in_the_north_west_and_houston_in_the_south() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("i.json", sandbox.run("generate").stdout);
    sandbox.write("r.json", sandbox.run("solve i.json --json").stdout);
    sandbox.run("plot i.json r.json --view network --out n.svg").ends(0, &[]);
    let svg = sandbox.read("n.svg");
    let nodes_by = |axis: &str| {
        let mut nodes = Vec::from_iter(svg.lines().filter(|line| line.contains(r#"class="node""#)).map(|line| {
            let after = |mark: &str| line.split(mark).nth(1).unwrap().split(['"', '<']).next().unwrap();
            (after(&format!("{axis}=\"")).parse::<f64>().unwrap(), after("<title>"))
        }));
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        Vec::from_iter(nodes.into_iter().map(|(_, name)| name))
    };
    assert_eq!([nodes_by("cy")[0], nodes_by("cy")[13], nodes_by("cx")[0], nodes_by("cx")[13]], ["0", "5", "1", "12"]);
}

#[test]
fn a_picture_without_a_title_still_names_what_is_blocked() {
    let sandbox = Sandbox::with(&[]);
    let demands =
        r#"[{"id": "kept", "slots": 2, "links": ["x"], "value": 2}, {"id": "lost", "slots": 2, "links": ["x"]}]"#;
    sandbox.write("i.json", format!(r#"{{"band": 3, "objective": "blocked", "demands": {demands}}}"#));
    sandbox.write("r.json", sandbox.run("solve i.json --json").stdout);
    sandbox.run("plot i.json r.json --no-title --out a.svg").ends(0, &[]);
    let svg = sandbox.read("a.svg");
    assert!(svg.contains("Blocked: ") && svg.contains("lost") && !svg.contains("the least over"), "{svg}");
}
