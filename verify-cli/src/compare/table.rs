//! A table of text, in each notation. The first column is a name; the others are set to the right.

use crate::text::{markup, printable};

pub struct Table {
    header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[impl ToString], rows: Vec<Vec<String>>) -> Self {
        Self { header: header.iter().map(ToString::to_string).collect(), rows }
    }

    /// The header and the rows, each cell escaped.
    fn cells(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        [&self.header]
            .into_iter()
            .chain(&self.rows)
            .map(|row| row.iter().map(|cell| escape(&printable(cell))).collect())
            .collect()
    }

    pub fn text(&self) -> String {
        let cells = self.cells(str::to_owned);
        let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let pad = |(column, cell): (usize, &String)| {
            if column == 0 { format!("{cell:<0$}", width(0)) } else { format!("  {cell:>0$}", width(column)) }
        };
        cells.iter().map(|row| row.iter().enumerate().map(pad).collect::<String>() + "\n").collect()
    }

    pub fn markdown(&self) -> String {
        let mut lines: Vec<String> =
            self.cells(markdown_text).iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
        lines.insert(1, format!("|---|{}\n", "--:|".repeat(self.header.len() - 1)));
        lines.concat()
    }

    /// A `tabular` that needs no package. Each row starts with `{}`, or `\\` would take a `[` or `*` for its own.
    pub fn latex(&self) -> String {
        let mut lines: Vec<String> =
            self.cells(latex_text).iter().map(|row| format!("{{}}{} \\\\\n", row.join(" & "))).collect();
        lines.insert(1, "\\hline\n".into());
        format!(
            "\\begin{{tabular}}{{l{}}}\n\\hline\n{}\\hline\n\\end{{tabular}}\n",
            "r".repeat(self.header.len() - 1),
            lines.concat()
        )
    }

    pub fn html(&self, id: &str) -> String {
        let cells = self.cells(markup);
        let header: String =
            cells[0].iter().map(|cell| format!("<th scope=\"col\"><button>{cell}</button></th>")).collect();
        let body: String =
            cells[1..].iter().map(|row| format!("<tr><td>{}</td></tr>\n", row.join("</td><td>"))).collect();
        format!(
            "<div class=\"scroll\"><table id=\"{id}\"><thead><tr>{header}</tr></thead><tbody>\n{body}</tbody></table></div>"
        )
    }
}

pub fn markdown_text(text: &str) -> String {
    let escape = |c| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{c}"),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}

fn latex_text(text: &str) -> String {
    let escape = |c| match c {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        'µ' => "$\\mu$".into(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}
