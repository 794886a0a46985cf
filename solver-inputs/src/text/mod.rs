//! From a file's bytes to text.

pub(crate) mod cells;
mod size;
mod workbook;
mod xls;
mod xlsx;

pub use size::MAX_FILE_BYTES;
pub use workbook::Sheet;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use size::read_capped;
use solver_check::Error;
use solver_check::internal::Result;
use std::io::Read;

const WORKBOOK: &str = "a workbook";
const BINARY_KINDS: [(&[u8], &str); 13] = [
    (b"MATLAB 5.0 MAT", "a MATLAB MAT-file"),
    (b"MATLAB 7.3 MAT", "a MATLAB MAT-file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
    (b"SQLite format 3", "an SQLite database"),
    (b"%PDF-", "a PDF file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"PAR1\x15", "a Parquet file"),
    (b"\x1f\x8b", "a file that is compressed twice"),
    (b"BZh91AY", "a file compressed with bzip2"),
    (b"\xfd7zXZ", "a file compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "a file compressed with Zstandard"),
];

/// A decoded file with `\n` line ends and no byte-order mark.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// The characters.
    pub content: String,
    /// The encoding in which they were read.
    pub encoding: &'static str,
    /// What a workbook holds that the characters do not show, as lines for the user.
    pub notes: Vec<String>,
    /// Where it is the sheet Links of GNPy's workbook: the sheets that go with that.
    #[doc(hidden)]
    pub other_sheets: Vec<Sheet>,
}

impl Text {
    /// Reads to the end, up to [`MAX_FILE_BYTES`], and decodes.
    pub fn read(source: impl Read) -> Result<Self> {
        Self::decode(&read_capped(source)?)
    }

    /// Reads one sheet of an `.xlsx` or `.xls` workbook as CSV.
    pub fn read_sheet(source: impl Read, sheet: &str) -> Result<Self> {
        Self::of_workbook(&read_capped(source)?, Some(sheet))
    }

    fn of_workbook(bytes: &[u8], sheet: Option<&str>) -> Result<Self> {
        let (content, other_sheets, notes) = if bytes.starts_with(xls::SIGNATURE) {
            workbook::read(&mut xls::Book::open(bytes)?, sheet)?
        } else {
            workbook::read(&mut xlsx::Book::open(bytes)?, sheet)?
        };
        Ok(Self { content, encoding: WORKBOOK, notes, other_sheets })
    }

    /// Refuses a size above [`MAX_FILE_BYTES`].
    pub fn check_size(bytes: u64) -> Result<()> {
        size::check(bytes)
    }

    /// Decodes UTF-8, UTF-16, or the encoding that an XML file declares; failing those, Windows-1252.
    /// It unpacks gzip first, and turns a workbook of one sheet into CSV.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        if !bytes.starts_with(&[0x1f, 0x8b]) {
            return Self::decode_unpacked(bytes);
        }
        Self::decode_unpacked(&read_capped(MultiGzDecoder::new(bytes)).map_err(|error| match error {
            Error::Read(cause) => Error::input("gzip", format!("the compressed file is damaged or cut off: {cause}")),
            other => other,
        })?)
    }

    fn decode_unpacked(bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(xls::SIGNATURE) {
            return Self::of_workbook(bytes, None);
        } else if let Some((_, kind)) = BINARY_KINDS.iter().find(|kind| bytes.starts_with(kind.0)) {
            return Err(Error::input(
                "start",
                format!("this is {kind}, which is not read: save it as text, such as CSV"),
            ));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
        let (content, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
        if let Some(at) = content.find(|c| c == '\0' || (malformed && c == '\u{fffd}')) {
            let line = content[..at].matches('\n').count() + 1;
            return Err(Error::at_line(line, format!("this is not {} text; save the file as UTF-8", encoding.name())));
        }
        let content = content.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let content =
            if content.contains('\r') { content.replace("\r\n", "\n").replace('\r', "\n") } else { content.to_owned() };
        Ok(Self { content, encoding: encoding.name(), notes: Vec::new(), other_sheets: Vec::new() })
    }
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, _, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Windows-1252 seldom forms a UTF-8 sequence, so a file that has one is damaged UTF-8.
        _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => declared_encoding(bytes).unwrap_or(UTF_8),
        _ => declared_encoding(bytes).unwrap_or(WINDOWS_1252),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    // These bytes are known not to be Unicode, so such a declaration is stale.
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}
