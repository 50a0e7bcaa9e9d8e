//! The manual page, made from the same definitions as `--help`.

use std::io::{self, Write};

use clap_mangen::Man;

/// Writes one page in roff, with a section for each subcommand.
pub fn write(command: clap::Command, page: &mut impl Write) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let whole = Man::new(command.clone()).title("DATAPATH");
    whole.render_title(page)?;
    whole.render_name_section(page)?;
    whole.render_synopsis_section(page)?;
    whole.render_description_section(page)?;
    whole.render_options_section(page)?;
    write_after_help(&command, ".SH", page)?;

    for subcommand in command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()) {
        let (part, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        part.render_synopsis_section(&mut sections)?;
        part.render_description_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        writeln!(page, ".SH \"DATAPATH {}\"", subcommand.get_name().to_uppercase())?;
        page.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
        write_after_help(subcommand, ".SS", page)?;
    }
    Ok(())
}

/// Writes the examples and tables that close a help text. roff would reflow their lines.
fn write_after_help(
    command: &clap::Command,
    heading: &str,
    page: &mut impl Write,
) -> io::Result<()> {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    for line in text.lines().filter(|line| !line.is_empty()) {
        let escaped = line.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
        match escaped.strip_suffix(':').filter(|_| !line.starts_with(' ')) {
            Some(title) => writeln!(page, "{heading} \"{}\"", title.to_uppercase())?,
            None => writeln!(page, "\\&{}\n.br", escaped.trim_start())?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_page_covers_every_visible_subcommand() {
        let mut page = Vec::new();
        super::write(crate::Arguments::command(), &mut page).unwrap();
        let page = String::from_utf8(page).unwrap();
        for part in
            [".TH DATAPATH 1", ".SH \"EXIT STATUS\"", ".SH \"DATAPATH FIND\"", r"\-\-filter"]
        {
            assert!(page.contains(part), "{part} is missing");
        }
        assert!(!page.contains("DATAPATH MANUAL"));
    }
}
