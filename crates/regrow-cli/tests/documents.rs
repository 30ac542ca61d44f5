//! Documents that went through other programs, and documents that are made to do harm.

use crate::common::*;

fn case(path: &str) -> Vec<u8> {
    std::fs::read(repository().join("vectors/cases").join(path)).unwrap()
}

#[test]
fn copied_sheets_and_cells_give_the_secret() {
    for (set, name) in [
        ("short", "copying-restricted.pdf"),
        ("short", "crlf-cell.xlsx"),
        ("short", "fax-204x98.tif"),
        ("short", "k8s-secret.yaml"),
        ("short", "sheet-pdftops-ps2pdf.pdf"),
        ("short", "sheet-tiled.pdf"),
        ("long", "sheet-lastpage-lost.pdf"),
    ] {
        let desk = Desk::new();
        desk.write(name, case(&format!("copied/{set}/share/{name}")));
        desk.write("partners", case(&format!("copied/{set}/partners.txt")));
        desk.ok(&format!("verify {name}"));
        let run = desk.ok(&format!("combine {name} partners"));
        assert!(
            run.stdout == case(&format!("copied/{set}/secret")),
            "{name}"
        );
    }
}

#[test]
fn a_vault_key_is_not_taken_from_a_scanners_text() {
    let desk = Desk::new();
    desk.write("scan.pdf", case("ocr/vault-key.pdf"));
    for flags in ["", " --format vault"] {
        let run = desk.fails(&format!("inspect scan.pdf{flags}"));
        assert!(run.says("OCR").says("type the share in").stdout.is_empty());
    }
}

/// A PDF whose page is run-length coded within Deflate, and unpacks to 2 GiB.
fn bomb() -> Vec<u8> {
    let data = miniz_oxide::deflate::compress_to_vec_zlib(&[129, b' '].repeat(16 << 20), 1);
    let head = format!(
        "%PDF-1.7\n1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj\n\
        2 0 obj << /Type /Pages /Kids [<< /Type /Page /Contents 3 0 R >>] >> endobj\n\
        3 0 obj << /Filter [/FlateDecode /RunLengthDecode] /Length {} >>\nstream\n",
        data.len()
    );
    [
        head.as_bytes(),
        &data,
        b"\nendstream\nendobj\ntrailer << /Root 1 0 R >>\n",
    ]
    .concat()
}

#[test]
fn a_bomb_is_one_refusal_and_the_other_files_are_used_once_the_secret_is_named() {
    let desk = Desk::with_shares(b"seed", "");
    desk.write("bomb.pdf", bomb());
    let run = desk
        .fails("verify bomb.pdf")
        .says("too much memory or time");
    assert_eq!(run.stderr.matches("bomb.pdf").count(), 1);
    assert!(!run.stderr.contains("alloc"), "{}", run.stderr);
    let run = desk
        .fails("combine bomb.pdf s")
        .says("bomb.pdf")
        .says("--mine");
    assert!(run.stdout.is_empty());
    let run = desk.ok("combine bomb.pdf s --mine s/share-1.regrow");
    assert!(!run.stderr.contains("bomb.pdf") && run.stdout == b"seed");
    desk.ok("print s/share-3.regrow -o needed.pdf");
    let run = desk.ok("combine bomb.pdf needed.pdf s/share-2.regrow --mine s/share-1.regrow");
    assert_eq!(run.says("bomb.pdf").stdout, b"seed");
}
