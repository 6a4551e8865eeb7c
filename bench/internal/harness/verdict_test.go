package harness

import "testing"

const tailWait Metric = "p99.9 ns"

func resultWithGoals(goals ...Goal) Result {
	return Result{
		Row: Row{Ours: []Contender{{Name: "ours"}}, Goals: goals},
		Samples: map[string][]Sample{
			"ours":    {{Rate: 100, TimePerOp: 10, tailWait: 600}},
			"peer":    {{Rate: 25, TimePerOp: 40, tailWait: 200}},
			RoundTrip: {{TimePerOp: 80}},
		},
	}
}

func TestJudge(t *testing.T) {
	for _, tc := range []struct {
		goal    Goal
		value   float64
		outcome outcome
	}{
		{Floor.AtLeast(4, Rate, "peer"), 4, Met},
		{Floor.AtLeast(4.1, Rate, "peer"), 4, missed},
		{Floor.AtMost(0.25, TimePerOp, "peer"), 0.25, Met},
		{Floor.AtMost(0.2, TimePerOp, "peer"), 0.25, missed},
		{Floor.AtMost(0.2, TimePerOp, "peer", RoundTrip), 0.125, Met},
		{Floor.AtMost(0.2, TimePerOp, RoundTrip, "peer"), 0.125, Met},
		{Floor.AtMost(2, tailWait, "peer"), 3, missed},
		{Floor.AtMost(500, tailWait), 600, missed},
		{Floor.AtLeast(1, Rate, "absent"), 0, Unmeasured},
		{Floor.AtMost(1, AllocsPerOp), 0, Unmeasured},
	} {
		got := resultWithGoals().judge("ours", tc.goal)
		if got.Value != tc.value || got.Outcome != tc.outcome {
			t.Errorf("%v: %v, %s; want %v, %s", tc.goal, got.Value, got.Outcome, tc.value, tc.outcome)
		}
	}
}

func TestOnlyFloorsFailARun(t *testing.T) {
	for _, tc := range []struct {
		goal Goal
		want bool
	}{
		{Floor.AtLeast(2, Rate, "peer"), false},
		{Floor.AtLeast(9, Rate, "peer"), true},
		{Floor.AtLeast(2, Rate, "absent"), true},
		{Aim.AtLeast(9, Rate, "peer"), false},
	} {
		if got := resultWithGoals(tc.goal).MissesFloor(); got != tc.want {
			t.Errorf("%s %v: missesFloor = %v, want %v", tc.goal.Level, tc.goal, got, tc.want)
		}
	}
}
