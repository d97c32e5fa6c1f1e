package matching

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func coverable(options [][]int, room []int) bool {
	if len(options) == 0 {
		return true
	}
	return slices.ContainsFunc(options[0], func(option int) bool {
		left := slices.Clone(room)
		left[option]--
		return left[option] >= 0 && coverable(options[1:], left)
	})
}

func TestCoverAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		room := []int{r.IntN(3), r.IntN(3), r.IntN(3), 1, 1}
		options := make([][]int, r.IntN(7))
		for item := range options {
			options[item] = r.Perm(len(room))[:1+r.IntN(3)]
		}
		chosen, ok := Cover(options, room)
		require.Equal(t, coverable(options, room), ok, "%v in %v", options, room)
		for item, option := range chosen {
			require.Contains(t, options[item], option)
			room[option]--
			require.GreaterOrEqual(t, room[option], 0)
		}
	}
}
