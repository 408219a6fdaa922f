//! `alphac help` and `alphac man`. They are made of the flags and the manual's own pages, and so
//! cannot drift from either.

mod markdown;

use super::report::{Complaint, print};
use super::{Cli, Done};
use crate::diagnostic::{nearest_name, quoted};
use crate::lang::Syntax;
use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use markdown::{Block, blocks, wrap};

macro_rules! page {
    ($path:literal) => {
        include_str!(concat!("../../../docs/", $path, ".md"))
    };
}

/// In the order of [`Syntax::all`].
const PAGES: [&str; 8] = [
    page!("languages/alphabeta"),
    page!("languages/alphalang"),
    page!("languages/alphaton"),
    page!("languages/alphacode"),
    page!("languages/iebel"),
    page!("assembly/rab"),
    page!("assembly/ral"),
    page!("assembly/riebel"),
];
const FORMS: &str = page!("assembly");
const COMMAND_LINE: &str = page!("command-line");

const WIDTH: usize = 80;

#[derive(clap::Args)]
pub struct Args {
    /// A command, a language or an assembly form
    topic: Option<String>,
}

pub fn help(Args { topic }: Args) -> Done {
    let cli = Cli::command();
    let Some(topic) = topic.clone().filter(|topic| cli.find_subcommand(topic).is_none()) else {
        let words = ["alphac"].into_iter().chain(topic.as_deref()).chain(["--help"]);
        let help = cli.try_get_matches_from(words).expect_err("clap gives help as an error");
        return print(help.to_string()).map(|()| 0);
    };
    let is_topic = |&(syntax, _): &(Syntax, _)| syntax.name().eq_ignore_ascii_case(&topic);
    let Some((syntax, page)) = Syntax::all().zip(PAGES).find(is_topic) else {
        let names: Vec<_> = Syntax::all().map(Syntax::name).collect();
        let topics = cli.get_subcommands().map(|it| it.get_name()).chain(names.iter().copied());
        let hint = match nearest_name(&topic, topics) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("name a command, or one of {}", names.join(", ")),
        };
        return Err(Complaint::refusal(format!("there is no help on {}; {hint}", quoted(&topic))));
    };

    let pages = [page].into_iter().chain(syntax.is_assembly().then_some(FORMS));
    let text = |block| match block {
        Block::Title(title) => format!("{title}\n{}\n", "=".repeat(title.len())),
        Block::Heading(heading) => format!("{heading}\n{}\n", "-".repeat(heading.len())),
        Block::Paragraph(text) => wrap(&text, WIDTH).join("\n") + "\n",
        Block::Item(text) => format!("- {}\n", wrap(&text, WIDTH - 2).join("\n  ")),
        Block::Verbatim(text) => textwrap::indent(&text, "  "),
    };
    let parts: Vec<_> = pages.flat_map(|page| blocks(page, WIDTH - 2)).map(text).collect();
    print(parts.join("\n")).map(|()| 0)
}

pub fn man() -> Done {
    let mut cli = Cli::command();
    cli.build();
    // Each of clap_mangen's sections starts with the same definitions, which do no harm.
    let render = |write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
        let mut section = Vec::new();
        write(&mut section).expect("it is in memory");
        String::from_utf8_lossy(&section).into_owned()
    };
    let whole = Man::new(cli.clone());
    let mut page = render(&|out| {
        whole.render_title(out)?;
        whole.render_name_section(out)?;
        whole.render_synopsis_section(out)
    });
    // A hyphen or a stretched space would change what a flag or an example says.
    page += ".nr HY 0\n.ds AD l\n.nh\n.ad l\n.SH COMMANDS\n";
    for command in cli.get_subcommands() {
        let own = Man::new(command.clone());
        page += &Roff::new().control("SS", [command.get_name()]).to_roff();
        let sections = render(&|out| {
            own.render_description_section(out)?;
            own.render_options_section(out)
        });
        let lines = sections.lines().map(|line| if line.starts_with(".SH") { ".PP" } else { line });
        page.extend(lines.flat_map(|line| [line, "\n"]));
    }

    let mut roff = Roff::new();
    let statuses = COMMAND_LINE.split("\n## ").find(|it| it.starts_with("Exit statuses"));
    let statuses = format!("# {}", statuses.expect("the page has them"));
    // A page is indented by 7 columns, and ends 2 short of the margin.
    for block in
        [&*statuses].into_iter().chain(PAGES).chain([FORMS]).flat_map(|it| blocks(it, WIDTH - 9))
    {
        match block {
            Block::Title(title) => roff.control("SH", [&*title.to_uppercase()]),
            Block::Heading(heading) => roff.control("SS", [&*heading]),
            Block::Paragraph(text) => roff.control("PP", []).text([roman(text)]),
            Block::Item(text) => roff.control("IP", ["\\(bu", "2"]).text([roman(text)]),
            Block::Verbatim(text) => {
                roff.control("PP", []).control("nf", []);
                text.lines().for_each(|line| _ = roff.text([roman(line)]));
                roff.control("fi", [])
            }
        };
    }
    // Not every formatter takes its input for UTF-8.
    let escape = |next: char| match next.is_ascii() {
        true => next.to_string(),
        false => format!("\\[u{:04X}]", u32::from(next)),
    };
    print((page + &roff.render()).chars().map(escape).collect::<String>()).map(|()| 0)
}
