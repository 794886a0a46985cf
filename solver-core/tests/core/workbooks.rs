//! What a workbook holds beside its values.

use crate::support::assert_mentions;
use solver_core::network::{Document, Role};
use solver_core::{Error, Text};
use std::io::{Cursor, Write};

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook of one sheet. Shared string 0 is `shared`, and style 1 is a date.
fn read(rows: &str, after_the_rows: &str, shared: &str) -> Result<Text, Error> {
    let relation = |kind: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="r" Type="{RELATIONS}/{kind}" Target="{target}"/></Relationships>"#)
    };
    let sheets = r#"<sheets><sheet name="Traffic" sheetId="1" r:id="r"/></sheets>"#;
    let parts = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}">{sheets}</workbook>"#)),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "sheet.xml")),
        ("xl/sharedStrings.xml", format!("<sst><si><t>{shared}</t></si></sst>")),
        (
            "xl/styles.xml",
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#.into(),
        ),
        ("xl/sheet.xml", format!("<worksheet><sheetData>{rows}</sheetData>{after_the_rows}</worksheet>")),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    Text::decode(archive.finish().unwrap().get_ref())
}

fn text(word: &str) -> String {
    format!(r#"<c t="inlineStr"><is><t>{word}</t></is></c>"#)
}

fn demand_list(row_attributes: &str, cells: [&str; 3]) -> String {
    let header = ["source", "target", "gbps"].map(text).concat();
    format!(r#"<row r="1">{header}</row><row r="2" {row_attributes}>{}</row>"#, cells.concat())
}

#[test]
fn hidden_rows_and_merged_cells_are_named() {
    let rows = demand_list(r#"hidden="1""#, [&text("A"), &text("B"), "<c><v>100</v></c>"]);
    let notes = read(&rows, r#"<mergeCells><mergeCell ref="C2:C3"/></mergeCells>"#, "").unwrap().notes;
    assert_mentions(notes.join("\n"), &["hidden", "row 2", "merged", "C2:C3"]);
}

#[test]
fn a_formula_that_was_never_calculated_does_no_harm_in_a_cell_that_is_not_used() {
    let rows = demand_list("", [&text("A"), &text("B"), "<c><v>100</v></c><c><f>1+1</f></c>"]);
    let rows = rows.replacen("</row>", &(text("twice") + "</row>"), 1);
    let document = Document::parse(&read(&rows, "", "").unwrap().content, Role::Demands, None).unwrap();
    assert_mentions(document.notes.join("\n"), &["columns not used: \"twice\""]);
}

#[test]
fn a_date_an_error_and_a_formula_that_was_never_calculated_are_refused() {
    let a = text("A");
    let b = text("B");
    let rate = "<c><v>100</v></c>";
    for (cells, cause) in [
        ([r#"<c s="1"><v>45000</v></c>"#, &b, rate], "date"),
        ([&a, r#"<c t="e"><v>#N/A</v></c>"#, rate], "#N/A"),
        ([&a, &b, "<c><f>1+1</f></c>"], "never been calculated"),
    ] {
        let parsed =
            read(&demand_list("", cells), "", "").and_then(|text| Document::parse(&text.content, Role::Demands, None));
        assert_mentions(parsed.unwrap_err(), &[cause, "2"]);
    }
}

#[test]
fn one_long_string_in_many_cells_meets_the_limit() {
    let rows = format!("<row>{}</row>", r#"<c t="s"><v>0</v></c>"#.repeat(10)).repeat(4_000);
    assert_mentions(read(&rows, "", &"x".repeat(30_000)).unwrap_err(), &["limit of 64 MiB"]);
}
