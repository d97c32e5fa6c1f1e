package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"rsc.io/pdf"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestTimesKeepTheirUnit(t *testing.T) {
	over := robsched.NewTime
	hours, minutes := Units{Unit: "s", Clock: "h:mm"}, Units{Unit: "s", Clock: "m:ss"}
	for want, got := range map[string]string{
		"9:05":                                 hours.Time(over(32700, 1)),
		"100:00":                               hours.Time(over(360000, 1)),
		"0:01:30":                              hours.Time(over(90, 1)),
		"0:00:33.3333 (100/3 s)":               hours.Time(over(100, 3)),
		"62:05.25":                             minutes.Time(over(14901, 4)),
		"1:00":                                 minutes.Column(over(60, 1), over(1, 2)).Short(over(60, 1)),
		"545 min":                              Units{Unit: "min"}.Time(over(545, 1)),
		"met, with 0:25 to spare":              hours.AgainstDeadline(over(0, 1), over(2100, 1), over(3600, 1)),
		"missed by 0:01; no schedule meets it": hours.AgainstDeadline(over(3660, 1), over(3660, 1), over(3600, 1)),
		"missed by 0:01; a better schedule may meet it": hours.AgainstDeadline(over(3600, 1), over(3660, 1), over(3600, 1)),
	} {
		require.Equal(t, want, got)
	}
	low, high := hours.Bracket(over(3599_999, 1000), over(3600, 1))
	require.Equal(t, []string{"0:59:59.999", "1:00:00"}, []string{low, high})
	require.Equal(t, []tick{{0, "0:00"}, {1800, "0:30"}, {3600, "1:00"}}, hours.ticks(0, 4000, hours.step(4000, 3)))
}

func TestShortenedNamesStayApart(t *testing.T) {
	for _, pattern := range []string{
		"C10%02[1]d Total knee replacement",
		"tests/integration/api/test_users.py::test_create_many[%[1]d]",
		"tests/shard%[1]d/integration/api/test_users.py::test_create_many",
		"org.example.billing.InvoiceRound%[1]dServiceIntegrationTest",
		"suite/part%[2]d/long/common/middle/case%[3]d/long/common/ending",
	} {
		var names, short []string
		for i := range 30 {
			names = append(names, fmt.Sprintf(pattern, i, i%5, i/5))
		}
		set := NewNames(len(names), func(i int) string { return names[i] })
		for i := range names {
			short = append(short, set.Shorten(i, func(s string) bool { return len([]rune(s)) <= 14 }))
			require.Contains(t, short[i], "…")
			require.LessOrEqual(t, len([]rune(short[i])), 14)
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(short))), len(names), short)
	}
}

func theatre(t *testing.T) Plan {
	t.Helper()
	p := dealt(t, oracle.Must(robsched.Spec{
		Gamma: 1, Display: robsched.Display{Unit: "s", Clock: "h:mm"},
		Machines: []robsched.Machine{{Name: "Süd (1)"}, {Name: "歯 \U0001F600", Ready: robsched.NewTime(1800, 1)}},
		Jobs: []robsched.Job{
			{Name: "Bypass", Nominal: []int64{27000}, Deviation: []int64{5700}, Labels: []robsched.Label{{Name: "<i>team", Text: "<b>A"}}},
			{Name: "Biopsy", Nominal: []int64{3600}},
		},
	}))
	p.Bound, p.BoundBasis, p.Deadline = p.Evaluation.Makespan, Derived, new(robsched.NewTime(36000, 1))
	return p
}

func TestThePageSpeaksThePlannersTerms(t *testing.T) {
	elements, text := parse(t, render(t, theatre(t).Write, HTML), HTML)
	for _, want := range []string{"The makespan is 9:05", "The deadline 10:00 is met, with 0:55 to spare", "ready at 0:30", "<i>team", "<b>A"} {
		require.Contains(t, text, want)
	}
	require.NotContains(t, text, "32700")
	require.False(t, elements["i"])
}

func TestTheLegendKeepsItsEntriesApart(t *testing.T) {
	p := theatre(t)
	p.Bound = robsched.NewTime(30000, 1)
	c := p.newChart()
	c.legend(0)
	require.Len(t, c.shapes, 14)
	var end point
	for i := 1; i < len(c.shapes); i += 2 {
		l := c.shapes[i].(label)
		require.True(t, l.y > end.y || l.x-keyWidth > end.x, l.text)
		end = point{l.x + textWidth(l.text, l.size, false), l.y}
		require.Less(t, end.x, chartWidth)
		var w svgWriter
		l.svg(&w)
		require.Contains(t, w.String(), "textLength", "a viewer's wider font must not widen it")
	}
}

func TestPDFHoldsTheText(t *testing.T) {
	file := render(t, theatre(t).Write, PDF)
	require.Equal(t, file, render(t, theatre(t).Write, PDF))
	document, err := pdf.NewReader(bytes.NewReader([]byte(file)), int64(len(file)))
	require.NoError(t, err)
	require.Equal(t, 1, document.NumPage())
	var text strings.Builder
	pdf.Interpret(document.Page(1).V.Key("Contents"), func(stack *pdf.Stack, operator string) {
		if operator == "Tj" { // the text is in UTF-16
			text.WriteString(strings.ReplaceAll(stack.Pop().RawString(), "\x00", "") + "\n")
		}
	})
	for _, want := range []string{"Bypass\n", "S\xfcd (1)\n", "deadline 10:00\n", "9:05\n"} {
		require.Contains(t, text.String(), want)
	}
}
