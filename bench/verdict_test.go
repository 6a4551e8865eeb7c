package main

import "testing"

const tailWait metric = "p99.9 ns"

func resultWithGoals(goals ...goal) result {
	return result{
		row: row{ours: []contender{{name: "ours"}}, goals: goals},
		samples: map[string][]sample{
			"ours":    {{rate: 100, timePerOp: 10, tailWait: 600}},
			"peer":    {{rate: 25, timePerOp: 40, tailWait: 200}},
			roundTrip: {{timePerOp: 80}},
		},
	}
}

func TestJudge(t *testing.T) {
	for _, tc := range []struct {
		goal    goal
		value   float64
		outcome outcome
	}{
		{floor.atLeast(4, rate, "peer"), 4, met},
		{floor.atLeast(4.1, rate, "peer"), 4, missed},
		{floor.atMost(0.25, timePerOp, "peer"), 0.25, met},
		{floor.atMost(0.2, timePerOp, "peer"), 0.25, missed},
		{floor.atMost(0.2, timePerOp, "peer", roundTrip), 0.125, met},
		{floor.atMost(0.2, timePerOp, roundTrip, "peer"), 0.125, met},
		{floor.atMost(2, tailWait, "peer"), 3, missed},
		{floor.atMost(500, tailWait), 600, missed},
		{floor.atLeast(1, rate, "absent"), 0, unmeasured},
		{floor.atMost(1, allocsPerOp), 0, unmeasured},
	} {
		got := resultWithGoals().judge("ours", tc.goal)
		if got.value != tc.value || got.outcome != tc.outcome {
			t.Errorf("%v: %v, %s; want %v, %s", tc.goal, got.value, got.outcome, tc.value, tc.outcome)
		}
	}
}

func TestOnlyFloorsFailARun(t *testing.T) {
	for _, tc := range []struct {
		goal goal
		want bool
	}{
		{floor.atLeast(2, rate, "peer"), false},
		{floor.atLeast(9, rate, "peer"), true},
		{floor.atLeast(2, rate, "absent"), true},
		{aim.atLeast(9, rate, "peer"), false},
	} {
		if got := resultWithGoals(tc.goal).missesFloor(); got != tc.want {
			t.Errorf("%s %v: missesFloor = %v, want %v", tc.goal.level, tc.goal, got, tc.want)
		}
	}
}
