//! The pieces that pages share. maud writes them, and escapes their text.

use std::ops::Range;

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use super::Figure;
use crate::escape::printable;

/// A part of a page.
#[derive(Debug, Default, Clone)]
pub struct Html(pub(crate) Markup);

impl Html {
    /// A drawing from [`crate::plot`], whose text maud has escaped already.
    pub(crate) fn drawing(svg: String) -> Self {
        Self(PreEscaped(svg))
    }

    /// A whole page, which loads nothing and runs nothing.
    pub(crate) fn into_page(self, title: &str) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { (title) }
                    (self)
                }
            }
            "\n"
        };
        printable(&page.into_string())
    }
}

impl Render for Html {
    fn render_to(&self, buffer: &mut String) {
        self.0.render_to(buffer);
    }
}

/// A link to a file, by its path from the page's folder.
pub(crate) fn link(path: &str, text: &str) -> Markup {
    html! { a href={ "./" (path) } { (text) } }
}

/// A paragraph of links to files beside the page.
pub(crate) fn file_links(files: &[&str]) -> Markup {
    html! { p { @for file in files { (link(file, file)) } } }
}

/// Figures side by side, each with a link to its file in `folder`.
pub(crate) fn gallery(figures: &[Figure], folder: &str) -> Markup {
    html! {
        div.figures {
            @for Figure { file, caption, svg } in figures {
                figure {
                    (Html::drawing(svg.clone()))
                    figcaption { (caption) " " (link(&format!("{folder}/{file}"), "SVG")) }
                }
            }
        }
    }
}

/// A table, whose `numeric` columns are set flush right.
pub(crate) fn table(
    heading: &[&str],
    numeric: Range<usize>,
    rows: impl Iterator<Item = Vec<Markup>>,
) -> Markup {
    let class = |column| numeric.contains(&column).then_some("number");
    html! {
        div.scroll {
            table {
                thead {
                    tr {
                        @for (column, title) in heading.iter().enumerate() {
                            th class=[class(column)] { (title) }
                        }
                    }
                }
                tbody {
                    @for row in rows {
                        tr {
                            @for (column, cell) in row.iter().enumerate() {
                                td class=[class(column)] { (cell) }
                            }
                        }
                        "\n"
                    }
                }
            }
        }
    }
}
