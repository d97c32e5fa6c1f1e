// Package layers tests the rules on imports that Go's internal folders cannot
// express: the direction among the public packages, and which stand alone.
package layers
