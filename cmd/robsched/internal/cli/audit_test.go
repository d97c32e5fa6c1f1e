package cli

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHistogram(t *testing.T) {
	assert.Equal(t, []bin{{1, 1, 2}}, histogramOf([]float64{1, 1}))
	bins := histogramOf([]float64{1, 1.05, 1.0501, 1.3, math.Inf(1), math.Inf(1)})
	text, err := json.Marshal(bins)
	require.NoError(t, err)
	assert.JSONEq(t, `[{"from":1,"to":1,"count":1}, {"from":1,"to":1.05,"count":1}, {"from":1.05,"to":1.1,"count":1},
		{"from":1.1,"to":1.15,"count":0}, {"from":1.15,"to":1.2,"count":0}, {"from":1.2,"to":1.25,"count":0},
		{"from":1.25,"to":1.3,"count":1}, {"from":1.3,"to":null,"count":2}]`, string(text))
	assert.LessOrEqual(t, len(histogramOf([]float64{1, 1e18})), 13)
}
