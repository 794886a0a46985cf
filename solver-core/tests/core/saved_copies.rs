//! Files as people and their programs save them read as clean ones do.

use crate::support::{assert_mentions, files_in, input, routed};
use solver_core::{MAX_FILE_BYTES, Text};

#[test]
fn each_encoding_and_line_end_gives_the_same_text() {
    for (name, text) in files_in("tests/inputs") {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let copies: [Vec<u8>; 6] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            text.replace('\n', "\r").into(),
        ];
        for bytes in copies.iter() {
            assert_eq!(Text::decode(bytes).unwrap().content, text, "{name}");
        }
    }
}

#[test]
fn spreadsheet_habits_give_the_same_instance() {
    let habits: &[fn(&str) -> String] = &[
        |text| text.replace(',', ";").replace('.', ","),
        |text| format!("sep=;\n{}", text.replace(',', ";")),
        |text| text.replace(',', "\t"),
        |text| text.replacen('ü', "u\u{308}", 1),
        |text| text.replace(',', " , "),
        |text| text.replace("source", " Source ").replace("gbps", "Rate (Gb/s)").replace("km", "Length [KM]"),
        |text| text.replace('\n', "\n\n,,\n"),
        |text| format!("Plan for 2030,,\n\n{text}"),
        |text| text.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect(),
        |text| text.lines().map(|line| format!(",{line},,\n")).collect(),
    ];
    let read = |habit: fn(&str) -> String| {
        let instance = routed(&habit(&input("links.csv")), &habit(&input("demands.csv")), |_| ()).unwrap().instance;
        serde_json::to_value(instance).unwrap()
    };
    let clean = read(str::to_owned);
    assert_eq!((&clean["demands"][0]["gbps"], &clean["demands"][2]["km"]), (&112.5.into(), &95.5.into()));
    for &habit in habits.iter() {
        assert_eq!(read(habit), clean);
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert_mentions(Text::decode(b"\x1f\x8b\x08").unwrap_err(), &["compressed"]);
    assert_mentions(Text::decode(b"abc\nd\0e").unwrap_err(), &["line 2"]);
    assert_mentions(Text::decode(b"Z\xc3\xbcrich\nGen\xe8ve").unwrap_err(), &["line 2", "UTF-8"]);
    assert_mentions(Text::check_size(MAX_FILE_BYTES + 1).unwrap_err(), &["512 MiB"]);
}
