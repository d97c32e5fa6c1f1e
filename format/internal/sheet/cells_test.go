package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

func withSheet(t *testing.T, content string) string {
	t.Helper()
	empty, err := excelize.NewFile().WriteToBuffer()
	require.NoError(t, err)
	parts, err := openArchive(empty.String())
	require.NoError(t, err)
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for name, f := range parts {
		if name != "xl/worksheets/sheet1.xml" {
			require.NoError(t, w.Copy(f))
			continue
		}
		part, err := w.Create(name)
		require.NoError(t, err)
		_, err = part.Write([]byte(content))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return packed.String()
}

func TestEveryRowIsReadWhereverTheSheetIsCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		encoding, letter := "UTF-8", "é"
		if round%4 == 0 {
			encoding, letter = "windows-1252", "\xe9"
		}
		content := `<?xml version="1.0" encoding="` + encoding + `"?><worksheet><sheetData>`
		var want, got []Row
		for line, last := 1, 2+random.IntN(12); line <= last; line++ {
			row, attributes, cells := Row{Line: line, Hidden: random.IntN(2) == 0}, "", ""
			if random.IntN(2) == 0 {
				if line > 1 {
					line += random.IntN(3)
				}
				row.Line, attributes = line, fmt.Sprintf(` r="%d"`, line)
			}
			for column := range random.IntN(3) {
				length := random.IntN(40)
				row.Cells = append(row.Cells, Cell{Column: int32(column), Text: fmt.Sprint("x", line, strings.Repeat("é", length))})
				cells += fmt.Sprint(`<c t="inlineStr"><is><t>x`, line, strings.Repeat(letter, length), "</t></is></c>")
			}
			content += fmt.Sprintf(`<row%s hidden="%t">%s</row>`, attributes, row.Hidden, cells)
			if len(row.Cells) > 0 {
				want = append(want, row)
			}
		}
		sheets, err := Workbook(withSheet(t, content+"</sheetData></worksheet>"))
		require.NoError(t, err)
		require.NoError(t, sheets[0].Rows(func(row Row) error {
			got = append(got, row)
			return nil
		}), content)
		require.Equal(t, want, got, content)
	}
}
