package format_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/format"
)

func BenchmarkReadInstance(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() int { return 1 + random.IntN(100) }
	join := func(n int, separator string, item func(i int) string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = item(i)
		}
		return strings.Join(items, separator)
	}
	list := func(n int, separator string) string {
		return join(n, separator, func(int) string { return fmt.Sprint(draw()) })
	}
	rows := func(n int, separator, pattern string) string {
		return join(n, separator, func(j int) string { return fmt.Sprintf(pattern, j, draw(), draw()) })
	}
	const job = `{"name": "job %d", "nominal": %d, "deviation": %d}`
	for _, c := range []struct {
		name string
		file func() string
	}{
		{"json-4", func() string { return `{"jobs": [` + rows(4, ",\n", job) + "]}" }},
		{"json-100000", func() string { return `{"jobs": [` + rows(100_000, ",\n", job) + "]}" }},
		{"json-1000000", func() string { return `{"jobs": [` + rows(1_000_000, ",\n", job) + "]}" }},
		{"json-5000x100", func() string {
			return `{"jobs": [` + join(5000, ",\n", func(int) string {
				return `{"nominal": [` + list(100, ",") + `], "deviation": [` + list(100, ",") + "]}"
			}) + "]}"
		}},
		{"matrix-5000x100", func() string { return "5000 100 0\n" + list(500_000, "\n") }},
		{"csv-10", func() string { return commas + rows(10, "\n", "job %d,%d,%d") }},
		{"csv-100000", func() string { return commas + rows(100_000, "\n", "job %d,%d.5,%d") }},
		{"csv-5000x100", func() string {
			return "job,machine,nominal,deviation\n" + join(500_000, "\n", func(i int) string {
				return fmt.Sprintf("job %d,machine %d,%d,%d", i/100, i%100, draw(), draw())
			})
		}},
		{"xlsx-100000", func() string {
			cells := [][]any{headerCells}
			for j := range 100_000 {
				cells = append(cells, []any{fmt.Sprint("job ", j), draw(), draw()})
			}
			return workbook(b, nil, cells...)
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			file := c.file()
			b.ReportAllocs()
			for b.Loop() {
				_, err := format.ReadInstance(strings.NewReader(file), format.Options{Gamma: new(5), Machines: 100})
				require.NoError(b, err)
			}
		})
	}
}
