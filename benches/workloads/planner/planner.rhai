// Plans one toolpath with look-ahead at many accelerations and adds up the cycle times.

const PLANS = 5000;

const MOVES = 4000;
const TOP_SPEED = 80.0;

fn random() {
    this = this * 16807 % 2147483647;
    this / 2147483647.0
}

// Called on the path, because an argument would be copied.
fn plan(acceleration) {
    let moves = global::MOVES;
    let top_speed = global::TOP_SPEED;
    for i in range(moves - 1, 0, -1) {
        let leaving = this.speeds[i + 1];
        let braking = sqrt(leaving * leaving + 2.0 * acceleration * this.lengths[i]);
        this.speeds[i] = min(min(braking, this.corner_limits[i]), top_speed);
    }
    let seconds = 0.0;
    for i in 0..moves {
        let entry = this.speeds[i];
        let reachable = sqrt(entry * entry + 2.0 * acceleration * this.lengths[i]);
        if reachable < this.speeds[i + 1] { this.speeds[i + 1] = reachable; }
        seconds += 2.0 * this.lengths[i] / (entry + this.speeds[i + 1]);
    }
    seconds
}

let seed = 7;
let path = #{ lengths: [], corner_limits: [], speeds: [0.0] };
for i in 0..MOVES {
    path.lengths.push(0.05 + 2.0 * seed.random());
    path.corner_limits.push(5.0 + 120.0 * seed.random());
    path.speeds.push(0.0);
}

let total = 0.0;
for n in 0..PLANS { total += path.plan(200.0 + n * 0.25); }
print(total.to_fixed(4));
