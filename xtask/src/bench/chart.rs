//! Draws the ratios that have a target as bars on a logarithmic scale.

use super::Section;
use super::page::times;

const LINE: usize = 20;
const WIDTH: usize = 1080;
/// Where a ratio of one lies, and how far each factor of ten moves it.
const PARITY: f64 = 740.0;
const DECADE: f64 = 140.0;

fn x(ratio: f64) -> f64 {
    (PARITY + DECADE * ratio.clamp(0.3, 130.0).log10()).round()
}

fn text(x: f64, y: usize, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('`', "");
    format!(r#"<text x="{x}" y="{}" {attributes}>{content}</text>"#, y + 14)
}

pub(super) fn draw(sections: &[Section]) -> String {
    let (mut shapes, mut y) = (Vec::new(), 2 * LINE);
    for section in sections {
        shapes.push(text(10.0, y, r#"font-weight="bold""#, section.title));
        y += LINE;
        for (row, target) in section.comparisons.iter().filter_map(|row| Some((row, row.target?))) {
            let (end, colour) = (x(row.ratio), if row.misses() { "#d9822b" } else { "#3b78b5" });
            shapes.push(text(
                x(0.3),
                y,
                r#"text-anchor="end""#,
                &format!("{} / {}", row.work, row.peer),
            ));
            shapes.push(format!(
                r#"<rect x="{}" y="{}" width="{}" height="12" fill="{colour}"/>"#,
                end.min(PARITY),
                y + 4,
                (end - PARITY).abs()
            ));
            shapes.push(format!(
                r#"<rect x="{}" y="{}" width="2" height="16"/>"#,
                x(target) - 1.0,
                y + 2
            ));
            shapes.push(text(end.max(x(target)).max(PARITY) + 6.0, y, "", &times(row.ratio)));
            y += LINE;
        }
    }
    let grid = [1.0, 10.0, 100.0].map(|ratio| {
        let label = text(x(ratio), LINE, r#"text-anchor="middle""#, &format!("{ratio}×"));
        format!(r##"{label}<path d="M{} {}V{y}" stroke="#ccc"/>"##, x(ratio), 2 * LINE)
    });
    let legend = text(
        10.0,
        4,
        "",
        "How many times as fast as the peer. A black mark is the target, and an orange bar misses it.",
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{legend}\n{}\n{}\n</svg>\n",
        y + LINE,
        grid.join("\n"),
        shapes.join("\n"),
    )
}
