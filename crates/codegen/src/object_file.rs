//! Wraps an image in an object file for a system linker.

use exprc_runtime::executable::{PAYLOAD_SYMBOL, payload};
use exprc_runtime::image::Image;
use object::write::{MachOBuildVersion, Object, StandardSection, Symbol, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, SectionKind, SymbolFlags, SymbolKind, SymbolScope,
};
use target_lexicon as lexicon;

use crate::{CodegenError, Target};

const ALIGNMENT: u64 = 32;

/// An object that defines one symbol and needs none. The runtime's static library has the `main`
/// that runs it.
pub fn object(image: &Image, target: &Target) -> Result<Vec<u8>, CodegenError> {
    let format = match target.triple.binary_format {
        lexicon::BinaryFormat::Coff => BinaryFormat::Coff,
        lexicon::BinaryFormat::Macho => BinaryFormat::MachO,
        _ => BinaryFormat::Elf,
    };
    let architecture = match target.triple.architecture {
        lexicon::Architecture::X86_64 => Architecture::X86_64,
        _ => Architecture::Aarch64,
    };
    let mut object = Object::new(format, architecture, Endianness::Little);
    let symbol = object.add_symbol(Symbol {
        name: PAYLOAD_SYMBOL.into(),
        value: 0,
        size: 0,
        kind: SymbolKind::Text,
        scope: SymbolScope::Linkage,
        weak: false,
        section: SymbolSection::Undefined,
        flags: SymbolFlags::None,
    });
    // The loader copies the code, but here a disassembler finds it.
    let text = object.section_id(StandardSection::Text);
    object.add_symbol_data(symbol, text, &payload(image), ALIGNMENT);

    // Linkers warn about an object without these.
    match format {
        BinaryFormat::Elf => {
            object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Other);
        }
        BinaryFormat::MachO => {
            let mut version = MachOBuildVersion::default();
            version.platform = object::macho::PLATFORM_MACOS;
            object.set_macho_build_version(version);
        }
        _ => {}
    }
    object.write().map_err(CodegenError::internal)
}
