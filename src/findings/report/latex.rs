//! A table as a LaTeX `tabular` that needs no package, and fits the text width of `article`.

use crate::analysis::{Entry, Table};
use crate::figures::text::printable;

/// A row of one entry spans all columns.
pub(super) fn latex(table: &Table) -> String {
    let count = table.header.len();
    let align = |column| if table.is_numeric(column) { 'r' } else { 'l' };
    let columns: String = (0..count).map(align).collect();
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let (names, units) = table.header.iter().map(|name| halves(name)).unzip();
    let header = [names, units].map(line).concat();
    let row = |row: &Vec<Entry>| match row.as_slice() {
        [only] => line(vec![format!(
            "\\multicolumn{{{count}}}{{@{{}}p{{300pt}}}}{{\\raggedright\\itshape {}}}",
            escape(only.as_str())
        )]),
        cells => line(cells.iter().map(cell).collect()),
    };
    let rows: String = table.rows.iter().map(row).collect();
    let caption = printable(&table.caption);
    format!(
        "% {caption}.\n{{\\scriptsize\\setlength{{\\tabcolsep}}{{2.5pt}}%\n\
         \\begin{{tabular}}{{@{{}}{columns}@{{}}}}\n\\hline\n{header}\\hline\n{rows}\\hline\n\\end{{tabular}}}}\n"
    )
}

/// A heading in two lines of about the same length.
fn halves(name: &str) -> (String, String) {
    let outside_brackets = |&(at, _): &(usize, &str)| !name[..at].contains('(');
    let spaces = name.match_indices(' ').filter(outside_brackets).map(|(at, _)| at);
    let cut = spaces.min_by_key(|at| at.abs_diff(name.len() / 2)).unwrap_or(name.len());
    (escape(&name[..cut]), escape(name[cut..].trim_start()))
}

fn cell(entry: &Entry) -> String {
    match entry {
        Entry::Number(text) if text.contains(|c: char| c.is_ascii_digit()) => {
            let units = text.replace('M', "\\mathrm{M}").replace('k', "\\mathrm{k}");
            format!("${}$", units.replace(" ± ", "{\\pm}"))
        }
        other => escape(other.as_str()),
    }
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        // At the start of a row, these would be read as arguments of the `\\` before it.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escaped).collect()
}
