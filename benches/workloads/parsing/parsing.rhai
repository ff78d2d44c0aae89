// Splits a machine log into records and totals the cutting time for each tool and operation.

const PASSES = 80;

let operations = ["face", "drill", "pocket", "contour", "tap"];
let machine_log = "";
for i in 0..3000 {
    if i > 0 { machine_log += "\n"; }
    machine_log += `tool=T${i * 7 % 41};operation=${operations[i % 5]};seconds=${i * 13 % 500}.${i % 10}`;
}

fn parse_record(line) {
    let record = #{};
    for field in line.split(";") {
        let pair = field.split("=");
        record[pair[0]] = pair[1];
    }
    record
}

fn add_up(text) {
    for row in text.split("\n") {
        let record = parse_record(row);
        let key = record.tool + "/" + record.operation;
        this[key] = (this[key] ?? 0.0) + parse_float(record.seconds);
    }
}

let totals = #{};
for pass in 0..PASSES { totals.add_up(machine_log); }
print(`${totals.len()} ${totals["T7/drill"].to_fixed(1)} ${totals["T40/tap"].to_fixed(1)}`);
