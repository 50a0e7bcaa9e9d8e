//! What a document says of its own encoding.

use encoding_detect::{Certainty, Options};

/// The encoding that `head` declares, as seen by a detector that knows only the built-in ones.
fn declared(head: &str) -> Option<&'static str> {
    let verdict = Options::new().detect(&[head.as_bytes(), b"\n5 \xA4\n"].concat());
    (verdict.certainty() == Certainty::Declaration).then(|| verdict.name())
}

#[test]
fn coding_lines_and_css_count() {
    for head in [
        "# -*- coding: iso-8859-15 -*-",
        "#!/usr/bin/python\r\n  # coding=iso8859_15\r",
        "# vim: set fileencoding=latin9 :",
        "# This file uses the following encoding: ISO_8859-15",
        ";; -*- mode: lisp; coding: iso-latin-9-unix; -*-",
        "/* -*-coding:latin-9-*- */",
        "@charset \"ISO-8859-15\";",
    ] {
        assert_eq!(declared(head), Some("ISO-8859-15"), "{head}");
    }
    for head in [
        "\n\n# coding: latin9",
        "coding: latin9",
        "x = 1 # coding: latin9",
        "a{}@charset \"latin9\";",
    ] {
        assert_eq!(declared(head), None, "{head}");
    }
}

#[test]
fn html_is_read_as_the_prescan_reads_it() {
    for head in [
        "<meta charset=latin9>",
        "<meta/charset = 'latin9'/>",
        "<meta content=\"text/html;charset='latin9'\" HTTP-EQUIV=\"Content-Type\">",
        "<meta http-equiv=content-type content='charset; charset=latin9'>",
        "<meta charset=nonsense><meta charset=latin9>",
        "<meta charset=latin9 charset=cp1252>",
        "<meta name='a>b' charset=latin9>",
        "<!DOCTYPE html><!--><p hidden>1 < 2</p><meta charset=latin9>",
        "<a title='<meta charset=cp1252>'><meta charset=latin9>",
    ] {
        assert_eq!(declared(head), Some("ISO-8859-15"), "{head}");
    }
    for head in [
        "<meta name=description content='how to set charset=latin9'>",
        "<meta http-equiv=refresh content='0; url=?charset=latin9'>",
        "<meta data-charset=latin9>",
        "<script charset=latin9></script>",
        "<!-- > <meta charset=latin9> -->",
        "<meta charset='latin9",
    ] {
        assert_eq!(declared(head), None, "{head}");
    }
}

#[cfg(feature = "legacy")]
#[test]
fn a_guess_knows_the_names_that_programs_use() {
    for (head, body, expected) in [
        ("# coding: iso-8859-2", &b"'\xE8'"[..], "ISO-8859-2"),
        ("# coding: cp932", b"'\x90\x85'", "Shift_JIS"),
        ("# coding: euc_jp", b"'\xBF\xE5'", "EUC-JP"),
        ("# coding: koi8_r", b"'\xD1'", "KOI8-R"),
        ("# coding: mac_roman", b"'\x8E'", "macintosh"),
        ("# coding: cp437", b"'\x9B'", "IBM437"),
        ("@charset \"windows-1251\";", b"\"\xF7\"", "windows-1251"),
        ("<?xml version='1.0' encoding='IBM850'?>", b"<a>\x9B</a>", "IBM850"),
        ("<meta charset=gb18030>", b"\xD6\xD0", "gb18030"),
    ] {
        let verdict = crate::guess::GUESS.detect(&[head.as_bytes(), b"\n", body].concat());
        assert_eq!(verdict.to_string(), format!("{expected} (declared)"));
    }
}
