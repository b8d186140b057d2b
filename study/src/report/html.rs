//! The pieces of a page. Every argument that is text is escaped here.

use std::fmt::Write;

use super::Figure;
use crate::escape::xml;

/// Markup that is safe as it is.
#[derive(Debug, Default, Clone)]
pub struct Html(String);

impl Html {
    pub(crate) fn text(text: &str) -> Self {
        Self(xml(text))
    }

    /// `content` within a tag. `attributes` must not hold a user's text.
    pub(crate) fn tag(name: &str, attributes: &str, content: Self) -> Self {
        let space = if attributes.is_empty() { "" } else { " " };
        Self(format!("<{name}{space}{attributes}>{}</{name}>", content.0))
    }

    /// A link to a file whose path, relative to the page, we have chosen.
    pub(crate) fn link(path: &str, text: &str) -> Self {
        Self::tag("a", &format!(r#"href="./{}""#, xml(path)), Self::text(text))
    }

    /// One of our own SVG drawings.
    pub(crate) fn drawing(svg: String) -> Self {
        Self(svg)
    }

    pub(crate) fn push(&mut self, more: Self) {
        self.0 += &more.0;
    }

    /// Adds a block of plain text, such as `h2` or `p`.
    pub(crate) fn add(&mut self, name: &str, text: &str) {
        let _ = writeln!(self.0, "<{name}>{}</{name}>", xml(text));
    }

    /// Adds figures, each with a link to its file in `folder`.
    pub(crate) fn add_figures(&mut self, figures: &[Figure], folder: &str) {
        self.0 += "<div class=\"figures\">\n";
        for Figure { file, caption, svg } in figures {
            let link = Self::link(&format!("{folder}/{file}"), "SVG").0;
            let _ = writeln!(
                self.0,
                "<figure>{svg}<figcaption>{} {link}</figcaption></figure>",
                xml(caption)
            );
        }
        self.0 += "</div>\n";
    }

    /// Adds a table. The columns in `numeric` are set flush right.
    pub(crate) fn add_table(
        &mut self,
        heading: &[&str],
        numeric: std::ops::Range<usize>,
        rows: impl Iterator<Item = Vec<Self>>,
    ) {
        let row = |name: &str, cells: Vec<Self>| {
            let cells = cells.into_iter().enumerate().map(|(column, cell)| {
                Self::tag(
                    name,
                    if numeric.contains(&column) { r#"class="number""# } else { "" },
                    cell,
                )
                .0
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let head = row("th", heading.iter().map(|text| Self::text(text)).collect());
        let body: String = rows.map(|cells| row("td", cells)).collect();
        let _ = writeln!(
            self.0,
            "<div class=\"scroll\"><table><thead>{head}</thead><tbody>\n{body}</tbody></table></div>"
        );
    }

    /// A whole page, which loads nothing and runs nothing.
    pub(crate) fn into_page(self, title: &str) -> String {
        let title = xml(title);
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n\
             <body>\n<h1>{title}</h1>\n{}</body>\n</html>\n",
            include_str!("style.css"),
            self.0
        )
    }
}
