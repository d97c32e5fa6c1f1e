package format_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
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
		{"json-1000000-unnamed", func() string { return unnamedJobs(1_000_000) }},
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

func unnamedJobs(n int) string {
	random, jobs := rand.New(rand.NewPCG(3, 4)), make([]string, n)
	for j := range jobs {
		jobs[j] = fmt.Sprintf(`{"nominal": %d, "deviation": %d}`, 1+random.IntN(1000), random.IntN(1000))
	}
	return `{"gamma": 5, "machines": 100, "jobs": [` + strings.Join(jobs, ",\n") + "]}"
}

func BenchmarkWriteResult(b *testing.B) {
	in := mustRead(b, unnamedJobs(1_000_000))
	schedule := make(robsched.Schedule, in.Jobs())
	for j := range schedule {
		schedule[j] = j % in.Machines()
	}
	result := resultOf(b, in, schedule)
	b.ReportAllocs()
	for b.Loop() {
		require.NoError(b, format.WriteResult(io.Discard, in, result))
	}
}

// BenchmarkGrowth reads each format at two sizes. Equal MB/s mean linear time.
func BenchmarkGrowth(b *testing.B) {
	for _, c := range []struct{ name, head, row, tail string }{
		{"list", "", "%d.5\n", ""},
		{"grid", "job,M1,M2,M3\n", "j%d,1,2,3\n", ""},
		{"rooms", "procedure,duration,allowed rooms,note\n", "Hip,5,M1; M2,%d\n", ""},
		{"records", "[", `{"name": "t%d", "duration": 1.5},`, "{}]"},
		{"junit", "<testsuite>", `<testcase classname="c" name="t%d" time="1.5"/>`, "</testsuite>"},
		{"gotest", "", event("pass", "p", "T%d", "1.5"), ""},
		{"lines", "", "t%d.rb:1.5\n", ""},
	} {
		for _, n := range []int{20_000, 200_000} {
			b.Run(fmt.Sprint(c.name, "-", n), func(b *testing.B) {
				file := []byte(c.head)
				for j := range n {
					file = fmt.Appendf(file, c.row, j)
				}
				file = append(file, c.tail...)
				b.SetBytes(int64(len(file)))
				for b.Loop() {
					_, err := format.ReadInstance(bytes.NewReader(file), format.Options{Gamma: new(0), Machines: 3})
					require.NoError(b, err)
				}
			})
		}
	}
}
