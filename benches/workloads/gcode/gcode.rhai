// Writes G-code programs as text, then samples their characters.

const PROGRAMS = 500;

const MOVES = 2000;

fn write_program(part) {
    let text = "G21\nG90\n";
    for i in 0..global::MOVES {
        let x = 5.0 + (i * 37 + part) % 1999 * 0.1003;
        let y = 5.0 + (i * 91 + part) % 1499 * 0.0707;
        text += `N${i + 1} G1 X${x.to_fixed(4)} Y${y.to_fixed(4)}`;
        if i % 10 == 0 { text += ` F${600 + i % 7 * 50}`; }
        text += "\n";
    }
    text + "M30\n"
}

let characters = 0;
let checksum = 0;
for part in 0..PROGRAMS {
    // Bytes, because indexing a Rhai string scans it from the start.
    let program = write_program(part).to_blob();
    characters += program.len();
    for i in range(part % 97, program.len(), 97) { checksum += program[i]; }
}
print(`${characters} ${checksum}`);
