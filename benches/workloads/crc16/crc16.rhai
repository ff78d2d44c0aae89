// Computes the Modbus CRC-16 of many frames, a bit at a time.

const FRAMES = 80000;

fn crc16(data) {
    let crc = 0xFFFF;
    for byte in data {
        crc ^= byte;
        for bit in 0..8 {
            if (crc & 1) == 1 { crc = (crc >> 1) ^ 0xA001; } else { crc >>= 1; }
        }
    }
    crc
}

let frame = [];
for i in 0..128 { frame.push((i * 73 + 19) & 0xFF); }

let total = 0;
for n in 0..FRAMES {
    let check = crc16(frame);
    frame[n & 127] = (check ^ n) & 0xFF;
    total += check;
}
print(total);
