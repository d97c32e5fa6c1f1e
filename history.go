package robsched

// History holds the past durations of the jobs of one instance, in the
// instance's unit of time and on a machine of speed 1. Package format reads
// one, and package simulate judges plans by it.
type History struct {
	// Series holds lists of observations. Jobs of one type share a list.
	Series [][]Observation
	// SeriesOf gives, for each job, the index of its list, or -1 if it has none.
	SeriesOf []int
}

// Observation is how long a job once took.
type Observation struct {
	// Run is shared by the observations of one day or one run, and rises with
	// time. Where runs are not known, it is the same throughout.
	Run      int
	Duration float64
}
