//! The manual's Markdown as blocks of plain text.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use std::mem;
use unicode_width::UnicodeWidthStr;

pub enum Block {
    Title(String),
    Heading(String),
    Paragraph(String),
    Item(String),
    /// Code or a table, whose lines must stay as they are.
    Verbatim(String),
}

/// The blocks of `page`, with tables laid out for `width` columns. Code keeps its backticks, or it
/// might pass for a word, but in a table's first column.
pub fn blocks(page: &str, width: usize) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut text = String::new();
    let mut rows: Vec<Vec<String>> = Vec::new();
    for event in Parser::new_ext(page, Options::ENABLE_TABLES) {
        let block = match event {
            Event::End(TagEnd::Heading(HeadingLevel::H1)) => Block::Title,
            Event::End(TagEnd::Heading(_)) => Block::Heading,
            Event::End(TagEnd::Paragraph) => Block::Paragraph,
            Event::End(TagEnd::Item) => Block::Item,
            Event::End(TagEnd::CodeBlock) => Block::Verbatim,
            Event::End(TagEnd::Table) => {
                text = table(&mem::take(&mut rows), width);
                Block::Verbatim
            }
            inside => {
                match (inside, rows.last_mut()) {
                    (Event::Start(Tag::TableHead | Tag::TableRow), _) => rows.push(Vec::new()),
                    (Event::End(TagEnd::TableCell), Some(row)) => row.push(mem::take(&mut text)),
                    (Event::Code(code), Some(row)) if row.is_empty() => text += &code,
                    (Event::Code(code), _) => text += &format!("`{code}`"),
                    (Event::Text(part), _) => text += &part,
                    (Event::SoftBreak, _) => text.push(' '),
                    _ => {}
                }
                continue;
            }
        };
        blocks.push(block(mem::take(&mut text)));
    }
    blocks
}

/// Narrows the widest column until all fit in `width`, and wraps each cell to its column.
fn table(rows: &[Vec<String>], width: usize) -> String {
    const GAP: usize = 2;
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let mut widths: Vec<_> = (0..rows[0].len()).map(widest).collect();
    while widths.iter().map(|width| width + GAP).sum::<usize>() > width + GAP {
        *widths.iter_mut().max().expect("a table has a column") -= 1;
    }
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    let mut text = String::new();
    for row in [&rows[0], &rule].into_iter().chain(&rows[1..]) {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| wrap(cell, width)).collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            for (cell, width) in cells.iter().zip(&widths) {
                let part = cell.get(line).map_or("", |part| part);
                text += &format!("{part}{:1$}", "", (width + GAP).saturating_sub(part.width()));
            }
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
    }
    text
}

/// Breaks `text` at spaces alone, so that a flag stays whole.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width).break_words(false);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(String::from).collect()
}
