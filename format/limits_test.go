package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/format"
)

func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestClaimedSizesAllocateNothing(t *testing.T) {
	for _, c := range []reading{
		{file: "p p_cmax 1000000000 2\n1 0", refusal: "1000000000 jobs are above the limit of 2000000"},
		{file: "p p_cmax 2 1000000000\n1 1 0", refusal: "1000000000 machines are above the limit of 100000"},
		{file: "p p_cmax 2000000 2\n1 0", refusal: "cut off"},
		{file: "1000000 100000 0\n1", refusal: "limit of 10000000 pairs"},
		{file: "1000000 10 1\n10", refusal: "cut off"},
		{file: `{"machines":1000000000,"jobs":[]}`, refusal: "limit of 100000"},
		{file: withJobs(""), opts: format.Options{Machines: 1e9}, refusal: "limit of 100000"},
	} {
		require.Less(t, allocated(func() { c.check(t) }), uint64(1<<20), c.file)
	}
}

func TestLargeFileIsNotRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.json")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, os.Truncate(path, 256<<20+1))
	require.Less(t, allocated(func() {
		_, err := format.ReadInstanceFile(path, format.Options{})
		require.EqualError(t, err, path+": the file is above the limit of 256 MiB")
	}), uint64(1<<20))
}

func TestSparsePairsAreLimited(t *testing.T) {
	var table strings.Builder
	table.WriteString("job,machine,nominal\n")
	for i := range 4000 {
		fmt.Fprintf(&table, "j%d,m%d,1\n", i, i)
	}
	wide := `{"jobs": [{"nominal": [` + strings.Repeat("1,", 9999) + `1]}` + strings.Repeat(`,{"nominal": 1}`, 1000) + `]}`
	for _, file := range []string{table.String(), wide} {
		require.Less(t, allocated(func() { reading{file: file, refusal: "limit of 10000000 pairs"}.check(t) }), uint64(16<<20))
	}
}

func TestWorkbookLimits(t *testing.T) {
	plain := workbook(t, nil, headerCells, []any{"a", 1, 2})
	var declared bytes.Buffer
	w := zip.NewWriter(&declared)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "_rels/.rels", UncompressedSize64: 1 << 40})
	require.NoError(t, err)
	require.NoError(t, w.Close())
	longText := replacePart(t, plain, "xl/sharedStrings.xml",
		"<sst "+namespace+"><si><t>job</t></si><si><t>nominal</t></si><si><t>dev</t></si><si><t>"+strings.Repeat("x", 1<<20)+"</t></si></sst>")
	farRows := ""
	for line := 2; line < 700; line++ {
		farRows += fmt.Sprintf(`<row r="%d"><c r="XFD%[1]d"><v>3</v></c></row>`, line)
	}
	checkTables(t, []reading{
		{name: "declared size", file: declared.String(), refusal: "limit of 256 MiB"},
		{name: "one string everywhere", file: withSheetData(t, longText, headerXML+strings.Repeat(`<row><c t="s"><v>3</v></c></row>`, 300)), refusal: "limit of 256 MiB"},
		{name: "one string along a row", file: withSheetData(t, longText, "<row>"+strings.Repeat(`<c t="s"><v>3</v></c>`, 16000)+"</row>"), refusal: "limit of 256 MiB"},
		{name: "styles", file: replacePart(t, plain, "xl/styles.xml", strings.Repeat("<xf/>", 1_000_001)), refusal: "limit of 1000000 elements"},
		{name: "deep", file: withSheetData(t, plain, strings.Repeat("<a>", 200)), refusal: "100 levels"},
		{name: "far corners", file: withSheetData(t, plain, headerXML+farRows), refusal: "10000000 cells"},
	})
}

func TestEmptyCellsFarToTheRightTakeNoMemory(t *testing.T) {
	rows := headerXML + `<row><c t="s"><v>3</v></c><c><v>1</v></c><c><v>2</v></c></row>`
	for line := 3; line < 1000; line++ {
		rows += fmt.Sprintf(`<row r="%d"><c r="XFD%[1]d" s="0"/></row>`, line)
	}
	file := withSheetData(t, workbook(t, nil, headerCells, []any{"a"}), rows)
	require.Less(t, allocated(func() { checkTables(t, []reading{{file: file, want: "a 1+2"}}) }), uint64(16<<20))
}

func TestAStreamPastTheLimitTakesNoMoreMemory(t *testing.T) {
	// A gzip file may be a series of members.
	file := strings.Repeat(packed(t, strings.Repeat("1\n", 1<<19)), 257)
	require.Less(t, allocated(func() { reading{file: file, refusal: "above the limit of 256 MiB"}.check(t) }), uint64(300<<20))
}

func TestAnEndlessRowIsRefused(t *testing.T) {
	file := commas + "a" + strings.Repeat(",", 2<<20)
	reading{file: file, refusal: "line 2: the row is above the limit"}.check(t)
}
