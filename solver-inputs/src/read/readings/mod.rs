//! Chooses among the possible readings of a table. Nothing else in the readers weighs one reading against another.
//!
//! A reading is a separator, a [`Frame`] and a layout. Each layout has a strict parser, which accepts the rows, perhaps
//! with an oddity, or says why not. A reading with no oddity beats one with, and one that bears out counts beats one that
//! takes them for data. If several are left and they differ, the table is refused, or the network decides.

pub(crate) mod by_network;
mod first_row;
mod refusal;
mod separator;
mod titles;

use super::table::list::check_rows;
pub(super) use first_row::stated_columns;
pub(super) use separator::{cuts, likeliest_cut};
use titles::oddity_of;

use super::table::Table;
use super::table::attempt::{Attempt, Misfit, Parsed};
use super::table::frame::Frame;
use super::table::grid::Grid;
use crate::read::hints::{Expected, Layout, Role};
use crate::read::{Document, Format, demand_list, edge_list, matrix};
use first_row::check_for_rivals;
use refusal::{Failure, nearest_reason};
use solver_check::internal::Result;
use solver_check::{Setting, message};

impl Attempt<'_> {
    fn parse(&mut self) -> Parsed<()> {
        let of_demands = self.document.format.holds_only_demands();
        let grid = match self.layout {
            Layout::List | Layout::HeadedList => {
                let (widths, value) =
                    if of_demands { (demand_list::bare_widths(self.expected), "gbps") } else { (2..=3, "km") };
                check_rows(self, widths, value)?;
                check_for_rivals(self, value)?;
                return if of_demands { demand_list::read_bare(self) } else { edge_list::read_bare(self) };
            }
            Layout::Matrix => Grid::bare(self)?,
            Layout::LabelledMatrix => Grid::labelled(self)?,
            Layout::TopLabelledMatrix => Grid::top_labelled(self)?,
        };
        if of_demands { matrix::read_traffic(&grid, self) } else { matrix::read_network(&grid, self) }
    }

    fn rank(&self) -> (bool, bool) {
        (self.oddity.is_some(), self.frame.counts.is_empty())
    }

    /// What asks for this reading.
    fn setting(&self) -> Setting {
        self.expected.layout_setting().word(self.layout.name())
    }

    /// Whether both make the same network and the same demands.
    fn agrees_with(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|attempt| attempt.document.traffic.as_ref().map(|traffic| &traffic.requests));
        self.document.network == other.document.network && own == others
    }
}

fn format_of(layout: Layout, frame: &Frame, expected: &Expected) -> Format {
    let of_demands = expected.format.map_or(expected.role == Role::Demands, Format::holds_only_demands);
    match (layout, frame.counts.len(), of_demands) {
        (Layout::List, 2, true) => Format::CountedDemandList,
        (Layout::List, 2, false) => Format::CountedEdgeList,
        (Layout::List, _, true) => Format::DemandList,
        (Layout::List, _, false) => Format::EdgeList,
        (.., true) => Format::Matrix,
        (.., false) => Format::AdjacencyMatrix,
    }
}

/// Reads a table that has no known header. Its likeliest cut comes first.
pub(super) fn read(cuts: &[Table], expected: &Expected) -> Result<Document> {
    let frames: Vec<Vec<Frame>> = cuts.iter().map(Frame::all).collect();
    let mut fits = Vec::new();
    let mut failures = Vec::new();
    let mut telling_fault = None;
    let layouts = [Layout::LabelledMatrix, Layout::Matrix, Layout::TopLabelledMatrix, Layout::List];
    for (cut, frames) in frames.iter().enumerate() {
        for frame in frames {
            let oddity =
                if cut > 0 { Some("its cells would hold spaces between numbers".into()) } else { oddity_of(frame) };
            let mut layouts = layouts;
            // A list has at most three columns. Where it is possible, its faults are the ones to tell of.
            if frame.body.iter().rev().take(3).all(|row| row.cells.len() <= 3) {
                layouts.rotate_right(1);
            }
            for layout in
                layouts.into_iter().filter(|&layout| expected.hints.layout.is_none_or(|stated| stated == layout))
            {
                let format = format_of(layout, frame, expected);
                if expected.format.is_some_and(|stated| stated != format) {
                    continue;
                }
                let document = Document::empty(format);
                let mut attempt = Attempt { frame, expected, layout, document, oddity: oddity.clone() };
                match attempt.parse() {
                    Ok(()) => fits.push(attempt),
                    Err(_) if oddity.is_some() => {}
                    Err(Misfit::Content(fault)) if !frame.counts.is_empty() || layout != Layout::List => {
                        telling_fault.get_or_insert(fault);
                    }
                    Err(misfit) => failures.push(Failure { frame, layout, misfit }),
                }
            }
        }
    }
    // Another separator or other titles may explain a table that nothing else does, but they must not hide a fault in it.
    let has_fault = failures.iter().any(|failure| matches!(failure.misfit, Misfit::Content(_)));
    fits.retain(|fit| !has_fault || (std::ptr::eq(fit.frame.table, &cuts[0]) && oddity_of(fit.frame).is_none()));
    // Two counts that the rows bear out are no short first row of a matrix.
    let is_counted = frames[0].iter().any(|frame| matches!(frame.counts[..], [_, rows] if rows == frame.body.len()));
    fits.retain(|fit| {
        !(is_counted && fit.oddity.is_some() && fit.frame.counts.is_empty() && fit.layout != Layout::List)
    });
    match telling_fault {
        // Few tables have a matrix's shape, or counts above them, by chance. So one fault there is likelier than an oddity.
        Some(fault) if fits.iter().all(|fit| fit.oddity.is_some()) => Err(fault),
        _ if fits.is_empty() => Err(nearest_reason(failures, &cuts[0], expected)),
        _ => choose(fits),
    }
}

fn choose(mut fits: Vec<Attempt>) -> Result<Document> {
    fits.sort_by_key(Attempt::rank);
    let mut best = fits.remove(0);
    fits.retain(|other| !other.agrees_with(&best));
    let (equals, others): (Vec<Attempt>, Vec<Attempt>) =
        fits.into_iter().partition(|other| other.rank() == best.rank());
    let setting = best.setting();
    let words = best.layout.words();
    if let Some(rival) = equals.first().filter(|_| best.document.traffic.is_none()) {
        let other_words = rival.layout.words();
        let doubt = if rival.layout == Layout::Matrix || best.layout == Layout::Matrix {
            ", since numbers at its edge may be node ids or lengths"
        } else {
            ""
        };
        let cause = message!(
            "the table may be {words} or {other_words}{doubt}: say which with {} or {}",
            setting,
            rival.setting()
        );
        return Err(best.frame.body[0].error(cause));
    }

    let hint = others.iter().find(|other| other.layout != best.layout).map(|other| {
        let oddity = other.oddity.as_deref().unwrap_or("its counts would be data");
        message!("{} reads it as {}, though {oddity}", other.setting(), other.layout.words())
    });
    let rest = hint.clone().map(|hint| message!("; {}", hint)).unwrap_or_default();
    best.document.account.0.insert(0, message!("layout: {words}{}", rest));
    // The nodes of the network tell readings of traffic apart, so that choice waits for them.
    if let Some(traffic) = &mut best.document.traffic {
        traffic.hint = hint.map(|hint| message!("the table is read as {words}; {}", hint));
        if !equals.is_empty() {
            let mut readings = vec![traffic.clone().read_as(setting, std::mem::take(&mut best.document.account))];
            for rival in equals {
                let setting = rival.setting();
                let Document { traffic, account, .. } = rival.document;
                readings.extend(traffic.map(|traffic| traffic.read_as(setting, account)));
            }
            traffic.readings = readings;
        }
    }
    Ok(best.document)
}

#[cfg(test)]
mod tests {
    use crate::network::traffic::Size;
    use crate::{Document, Expected, Layout, Role};

    fn parsed(text: &str, role: Role, layout: Option<Layout>) -> Result<Document, String> {
        let mut expected = Expected::new(role);
        expected.hints.layout = layout;
        Document::parse_as(text, &expected).map_err(|error| error.to_string())
    }

    /// Each link as its ends and its length.
    fn links(text: &str, layout: Option<Layout>) -> Result<String, String> {
        let network = parsed(text, Role::Links, layout)?.network.unwrap();
        let links = network.links.iter().map(|link| {
            format!("{}{} {}", network.name(link.ends[0]), network.name(link.ends[1]), link.km.unwrap_or(0.0))
        });
        Ok(Vec::from_iter(links).join(", "))
    }

    /// Each demand as its ends and its rate.
    fn demands(text: &str) -> Result<String, String> {
        let requests = parsed(text, Role::Demands, None)?.traffic.unwrap().requests;
        let demands = requests.iter().map(|request| {
            let Size::Gbps(rate) = request.size else { panic!("{text} has rates") };
            format!("{} {rate}", request.ends.concat())
        });
        Ok(Vec::from_iter(demands).join(", "))
    }

    #[test]
    fn a_list_has_two_nodes_and_perhaps_a_value_on_each_row() {
        assert_eq!(links("a b\nb c\n", None).unwrap(), "ab 0, bc 0");
        assert_eq!(links("3 2\n1 2 70\n2 3 80\n", None).unwrap(), "12 70, 23 80");
        assert_eq!(demands("a;b;1,5\nb;c;40\n").unwrap(), "ab 1.5, bc 40");
        assert!(links("3 5\n1 2 70\n2 3 80\n", None).unwrap_err().contains("counts 3 nodes and 5 links"));
    }

    #[test]
    fn a_headed_list_has_its_columns_in_any_order() {
        assert_eq!(links("Length (m),to,from\n500,b,a\n", None).unwrap(), "ab 0.5");
        assert_eq!(demands("Plan\nrate (Tb/s),src,dst\n0.4,a,b\n").unwrap(), "ab 400");
        assert!(links("one,other,far\na,b,5\nb,c,6\n", None).unwrap_err().contains("looks like a header"));
    }

    #[test]
    fn a_matrix_numbers_its_nodes_from_0() {
        assert_eq!(links("0 70 0\n70 0 80\n0 80 0\n", None).unwrap(), "01 70, 12 80");
        assert_eq!(demands("-,10,0\n20,-,0\n0,30,-\n").unwrap(), "01 10, 10 20, 21 30");
        assert!(links("0 70 0 0\n70 0 80 0\n", Some(Layout::Matrix)).unwrap_err().contains("is square"));
    }

    #[test]
    fn a_labelled_matrix_may_order_its_rows_and_its_columns_differently() {
        assert_eq!(links(",a,b,c\nc,0,80,0\nb,70,0,80\na,0,70,0\n", None).unwrap(), "cb 80, ba 70");
        assert_eq!(demands("source,b,c\na,10,\nb,,30\n").unwrap(), "ab 10, bc 30");
        assert!(links(",a,a\na,0,1\nb,1,0\n", Some(Layout::LabelledMatrix)).unwrap_err().contains("all different"));
    }

    #[test]
    fn a_matrix_with_labels_above_has_its_rows_in_their_order() {
        assert_eq!(links("c,a,b\n0,70,0\n70,0,80\n0,80,0\n", None).unwrap(), "ca 70, ab 80");
        assert_eq!(demands("b,a\n0,10\n20,0\n").unwrap(), "ba 10, ab 20");
        assert!(
            links("a,b,c\n0,1,1\n", Some(Layout::TopLabelledMatrix))
                .unwrap_err()
                .contains("a row and a column for each")
        );
    }
}
