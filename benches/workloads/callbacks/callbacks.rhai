// Passes several functions through the same map and fold helpers.

const PASSES = 18000;

fn transform(values, convert) {
    let results = [];
    for value in values { results.push(convert.call(value)); }
    results
}

fn fold(values, combine, start) {
    let result = start;
    for value in values { result = combine.call(result, value); }
    result
}

fn inch_to_mm(inches) { inches * 25.4 }
fn compensate(x) { x + 0.0002 * x * x }
fn limit(x) { if x > 180.5 { 180.5 } else { x } }
fn sum(total, x) { total + x }
fn larger(best, x) { if x > best { x } else { best } }

let readings = [];
for i in 0..1000 { readings.push(0.005 + i * 37 % 1000 * 0.01); }
let stages = [inch_to_mm, compensate, limit];

let total = 0.0;
for pass in 0..PASSES {
    readings[pass % 1000] = 0.005 + pass % 777 * 0.01;
    let values = readings;
    for stage in stages { values = transform(values, stage); }
    total += fold(values, sum, 0.0) / fold(values, larger, 0.0);
}
print(total.to_fixed(4));
