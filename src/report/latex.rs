//! A table as LaTeX, for a document that has `\usepackage{booktabs}`.

use super::text::Table;
use crate::text::clean;

pub(super) fn table(table: &Table) -> String {
    let row = |cells: &Vec<String>| {
        Vec::from_iter(cells.iter().map(|cell| text(cell.trim()))).join(" & ") + " \\\\\n"
    };
    let alignment: String =
        table.columns.iter().map(|column| if column.is_figure() { 'r' } else { 'l' }).collect();
    format!(
        "% Needs \\usepackage{{booktabs}}.\n\
         \\begingroup\\scriptsize\\setlength{{\\tabcolsep}}{{2pt}}\\setlength{{\\parindent}}{{0pt}}\n\
         \\textbf{{{}}}\\par\\smallskip\n\
         \\makebox[\\linewidth]{{\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}}}\\par\\smallskip\n\
         {}\\endgroup\n",
        text(&table.title),
        row(&table.header()),
        table.rows.iter().map(row).collect::<String>(),
        table.notes.iter().map(|note| text(note) + "\\par\n").collect::<String>()
    )
}

fn text(words: &str) -> String {
    let (mut escaped, mut is_quoted) = (String::new(), false);
    for c in clean(words).replace("--", "-\0-").chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // At the start of a row, these would be an argument of the `\\` before them.
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            // Keeps two hyphens from becoming a dash.
            '\0' => escaped += "{}",
            '"' => {
                is_quoted = !is_quoted;
                escaped += if is_quoted { "``" } else { "''" };
            }
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' | '>' | '|' => escaped.extend(['$', c, '$']),
            '·' => escaped += "${\\cdot}$",
            '±' => escaped += "${\\pm}$",
            '≥' => escaped += "${\\geq}$",
            '≤' => escaped += "${\\leq}$",
            '→' => escaped += "${\\to}$",
            'λ' => escaped += "$\\lambda$",
            '†' => escaped += "\\dag{}",
            '\u{fffd}' => escaped.push('?'),
            _ => escaped.push(c),
        }
    }
    escaped
}
