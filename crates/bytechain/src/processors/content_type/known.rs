//! The built-in tree. Among equally deep matches the earlier row wins.

use super::ContentType as Type;
use super::signatures::*;

const ZIP: Type = Type::new("zip", "ZIP archive", "application/zip", &["zip"], |h| {
    any_at(h, 0, &[b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"])
});
const ISO_MEDIA: Type = Type::new("mp4", "MPEG-4 media", "video/mp4", &["mp4", "m4v"], |h| {
    at(h, 0, b"\0\0") && at(h, 4, b"ftyp")
});
const HEIF: Type = Type::new("heif", "HEIF image", "image/heif", &["heif"], |h| {
    has_brand(h, &[b"mif1", b"msf1", b"heic", b"heix", b"avif", b"avis"])
})
.with_parent(&ISO_MEDIA);
const OGG: Type =
    Type::new("ogg", "Ogg media", "application/ogg", &["ogx"], |h| at(h, 0, b"OggS\0"));
const AR: Type =
    Type::new("ar", "Unix archive", "application/x-archive", &["a"], |h| at(h, 0, b"!<arch>\n"));
const XML: Type = Type::new("xml", "XML document", "application/xml", &["xml"], xml);

const EPUB: &str = "application/epub+zip";
const ODT: &str = "application/vnd.oasis.opendocument.text";
const ODS: &str = "application/vnd.oasis.opendocument.spreadsheet";
const ODP: &str = "application/vnd.oasis.opendocument.presentation";
const DOCX: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const PPTX: &str = "application/vnd.openxmlformats-officedocument.presentationml.presentation";

#[rustfmt::skip]
pub(super) static KNOWN: &[Type] = &[
    // First, because a tar file begins with a file name, which can look like anything.
    Type::new("tar", "tar archive", "application/x-tar", &["tar"], |h| any_at(h, 257, &[b"ustar\0", b"ustar  \0"])),
    Type::new("dicom", "DICOM image", "application/dicom", &["dcm"], |h| at(h, 128, b"DICM\x02\0")),

    Type::new("jpeg", "JPEG image", "image/jpeg", &["jpg", "jpeg"], |h| at(h, 0, b"\xFF\xD8\xFF")),
    Type::new("jpeg2000", "JPEG 2000 image", "image/jp2", &["jp2"], |h| at(h, 0, b"\0\0\0\x0CjP  \r\n\x87\n")),
    Type::new("jxl", "JPEG XL image", "image/jxl", &["jxl"], |h| any_at(h, 0, &[b"\xFF\x0A", b"\0\0\0\x0CJXL \r\n\x87\n"])),
    Type::new("png", "PNG image", "image/png", &["png"], |h| at(h, 0, b"\x89PNG\r\n\x1A\n")),
    Type::new("gif", "GIF image", "image/gif", &["gif"], |h| any_at(h, 0, &[b"GIF87a", b"GIF89a"])),
    Type::new("webp", "WebP image", "image/webp", &["webp"], |h| riff(h, b"WEBP")),
    Type::new("tiff", "TIFF image", "image/tiff", &["tif", "tiff"], |h| any_at(h, 0, &[b"II*\0", b"MM\0*", b"II+\0\x08\0", b"MM\0+\0\x08"])),
    Type::new("bmp", "Windows bitmap", "image/bmp", &["bmp"], bmp),
    Type::new("ico", "Windows icon", "image/vnd.microsoft.icon", &["ico"], icon),
    Type::new("psd", "Photoshop image", "image/vnd.adobe.photoshop", &["psd"], |h| at(h, 0, b"8BPS\0")),

    ISO_MEDIA,
    HEIF,
    Type::new("avif", "AVIF image", "image/avif", &["avif"], |h| has_brand(h, &[b"avif", b"avis"])).with_parent(&HEIF),
    Type::new("heic", "HEIC image", "image/heic", &["heic"], |h| has_brand(h, &[b"heic", b"heix"])).with_parent(&HEIF),
    Type::new("m4a", "MPEG-4 audio", "audio/mp4", &["m4a", "m4b"], |h| any_at(h, 8, &[b"M4A ", b"M4B "])).with_parent(&ISO_MEDIA),
    Type::new("mov", "QuickTime video", "video/quicktime", &["mov"], |h| at(h, 8, b"qt  ")).with_parent(&ISO_MEDIA),
    Type::new("3gp", "3GPP video", "video/3gpp", &["3gp"], |h| at(h, 8, b"3gp")).with_parent(&ISO_MEDIA),
    OGG,
    Type::new("vorbis", "Ogg Vorbis audio", "audio/ogg", &["ogg", "oga"], |h| ogg_codec(h, b"\x01vorbis")).with_parent(&OGG),
    Type::new("opus", "Ogg Opus audio", "audio/ogg", &["opus"], |h| ogg_codec(h, b"OpusHead")).with_parent(&OGG),
    Type::new("theora", "Ogg Theora video", "video/ogg", &["ogv"], |h| ogg_codec(h, b"\x80theora")).with_parent(&OGG),
    Type::new("webm", "WebM video", "video/webm", &["webm"], |h| ebml_type(h, b"webm")),
    Type::new("matroska", "Matroska video", "video/matroska", &["mkv"], |h| ebml_type(h, b"matroska")),
    Type::new("avi", "AVI video", "video/x-msvideo", &["avi"], |h| riff(h, b"AVI ")),
    Type::new("flv", "Flash video", "video/x-flv", &["flv"], |h| at(h, 0, b"FLV\x01")),
    Type::new("mpeg", "MPEG video", "video/mpeg", &["mpg", "mpeg"], |h| any_at(h, 0, &[b"\0\0\x01\xBA", b"\0\0\x01\xB3"])),
    Type::new("wav", "WAVE audio", "audio/wav", &["wav"], |h| riff(h, b"WAVE")),
    Type::new("aiff", "AIFF audio", "audio/aiff", &["aiff", "aif"], |h| at(h, 0, b"FORM") && any_at(h, 8, &[b"AIFF", b"AIFC"])),
    Type::new("flac", "FLAC audio", "audio/flac", &["flac"], |h| any_at(h, 0, &[b"fLaC\0", b"fLaC\x80"])),
    Type::new("midi", "MIDI music", "audio/midi", &["mid", "midi"], |h| at(h, 0, b"MThd\0\0\0\x06")),
    Type::new("mp3", "MP3 audio", "audio/mpeg", &["mp3"], mp3),
    Type::new("aac", "AAC audio", "audio/aac", &["aac"], aac),

    ZIP,
    Type::new("epub", "EPUB book", EPUB, &["epub"], |h| zip_declares(h, EPUB)).with_parent(&ZIP),
    Type::new("odt", "OpenDocument text", ODT, &["odt"], |h| zip_declares(h, ODT)).with_parent(&ZIP),
    Type::new("ods", "OpenDocument spreadsheet", ODS, &["ods"], |h| zip_declares(h, ODS)).with_parent(&ZIP),
    Type::new("odp", "OpenDocument presentation", ODP, &["odp"], |h| zip_declares(h, ODP)).with_parent(&ZIP),
    Type::new("docx", "Word document", DOCX, &["docx"], |h| office(h, b"word/")).with_parent(&ZIP),
    Type::new("xlsx", "Excel workbook", XLSX, &["xlsx"], |h| office(h, b"xl/")).with_parent(&ZIP),
    Type::new("pptx", "PowerPoint presentation", PPTX, &["pptx"], |h| office(h, b"ppt/")).with_parent(&ZIP),
    Type::new("jar", "Java archive", "application/java-archive", &["jar"], |h| zip_entry(h, b"META-INF/MANIFEST.MF")).with_parent(&ZIP),
    AR,
    Type::new("deb", "Debian package", "application/vnd.debian.binary-package", &["deb"], |h| at(h, 8, b"debian-binary")).with_parent(&AR),
    Type::new("rpm", "RPM package", "application/x-rpm", &["rpm"], |h| at(h, 0, b"\xED\xAB\xEE\xDB")),
    Type::new("gzip", "gzip data", "application/gzip", &["gz"], |h| at(h, 0, b"\x1F\x8B\x08")),
    Type::new("zstd", "Zstandard data", "application/zstd", &["zst"], |h| at(h, 0, b"\x28\xB5\x2F\xFD")),
    Type::new("xz", "XZ data", "application/x-xz", &["xz"], |h| at(h, 0, b"\xFD7zXZ\0")),
    Type::new("bzip2", "bzip2 data", "application/x-bzip2", &["bz2"], |h| at(h, 0, b"BZh") && any_at(h, 4, &[b"1AY&SY", b"\x17rE8P\x90"])),
    Type::new("lz4", "LZ4 data", "application/x-lz4", &["lz4"], |h| at(h, 0, b"\x04\x22\x4D\x18")),
    Type::new("7z", "7-Zip archive", "application/x-7z-compressed", &["7z"], |h| at(h, 0, b"7z\xBC\xAF\x27\x1C")),
    Type::new("rar", "RAR archive", "application/vnd.rar", &["rar"], |h| at(h, 0, b"Rar!\x1A\x07")),

    Type::new("pdf", "PDF document", "application/pdf", &["pdf"], |h| at(h, 0, b"%PDF-")),
    Type::new("postscript", "PostScript document", "application/postscript", &["ps", "eps"], |h| at(h, 0, b"%!PS")),
    Type::new("rtf", "Rich Text document", "application/rtf", &["rtf"], |h| at(h, 0, b"{\\rtf")),
    Type::new("ole", "Compound file", "application/x-ole-storage", &["doc", "xls", "ppt", "msi"], |h| at(h, 0, b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")),
    Type::new("sqlite", "SQLite database", "application/vnd.sqlite3", &["sqlite", "db"], |h| at(h, 0, b"SQLite format 3\0")),
    Type::new("parquet", "Parquet table", "application/vnd.apache.parquet", &["parquet"], |h| at(h, 0, b"PAR1\x15")),
    Type::new("woff", "WOFF font", "font/woff", &["woff"], |h| at(h, 0, b"wOFF")),
    Type::new("woff2", "WOFF2 font", "font/woff2", &["woff2"], |h| at(h, 0, b"wOF2")),
    Type::new("otf", "OpenType font", "font/otf", &["otf"], |h| at(h, 0, b"OTTO\0")),
    Type::new("ttf", "TrueType font", "font/ttf", &["ttf"], |h| matches!(h, [0, 1, 0, 0, 0, 4..64, ..])),
    Type::new("elf", "ELF binary", "application/x-executable", &[], |h| at(h, 0, b"\x7FELF")),
    Type::new("pe", "Windows binary", "application/vnd.microsoft.portable-executable", &["exe", "dll"], portable_executable),
    Type::new("mach-o", "Mach-O binary", "application/x-mach-binary", &[], mach_o),
    Type::new("class", "Java class", "application/java-vm", &["class"], java_class),
    Type::new("wasm", "WebAssembly module", "application/wasm", &["wasm"], |h| at(h, 0, b"\0asm")),

    Type::new("html", "HTML document", "text/html", &["html", "htm"], |h| opens_with(h, &["<!doctype html", "<html", "<head", "<body", "<script"])),
    XML,
    Type::new("svg", "SVG image", "image/svg+xml", &["svg"], svg).with_parent(&XML),
    Type::new("text", "Unicode text", "text/plain", &["txt"], has_byte_order_mark),
];
