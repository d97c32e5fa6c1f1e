// Package spread holds the rule that turns a job's past durations into its two
// times, for the estimate itself and for the plans that validate it.
package spread

import "math"

// standardDeviations is how far above its mean a job is when it overruns.
const standardDeviations = 2

// Times returns the mean of one or more durations, and twice their sample
// standard deviation. Means add up to the mean of a machine's load, which
// medians do not, and one outlier moves the spread less than the maximum.
func Times(durations []float64) (nominal, deviation float64) {
	var squares float64
	for i, d := range durations { // Welford's update, which is exact for equal durations
		step := d - nominal
		nominal += step / float64(i+1)
		squares += step * (d - nominal)
	}
	return nominal, standardDeviations * math.Sqrt(squares/float64(max(1, len(durations)-1)))
}
