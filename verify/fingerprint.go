package verify

import (
	"math/big"

	"github.com/robsched/robsched"
)

const fingerprintPrime = 1<<31 - 1

// Fingerprint returns the checksum of the instance's times that a certificate
// carries. It catches a mix-up of files; soundness does not rest on it.
func Fingerprint(in *robsched.Instance) int64 {
	var total, loads, forbidden int64
	var ofType []int64
	for machine := range in.Machines() {
		if in.Type(machine) == len(ofType) {
			if machine == 0 || in.Kind() == robsched.Unrelated {
				loads, forbidden = hashJobs(in, machine, func(load int64) int64 { return load % fingerprintPrime })
			}
			rate := in.Time(machine, 1).Rat()
			times := loads * residue(rate) % fingerprintPrime
			if isMultiple(rate.Denom()) { // the prime may cancel in some of the times
				times, _ = hashJobs(in, machine, func(load int64) int64 { return residue(in.Time(machine, load).Rat()) })
			}
			ofType = append(ofType, times+forbidden+residue(in.Ready(machine).Rat()))
		}
		total = (total*16807 + ofType[in.Type(machine)]) % fingerprintPrime
	}
	return total
}

// hashJobs returns the parts of a machine's hash that its allowed and its forbidden jobs add.
func hashJobs(in *robsched.Instance, machine int, value func(load int64) int64) (allowed, forbidden int64) {
	const base, square = 48271, 48271 * 48271 % fingerprintPrime
	for job := range in.Jobs() {
		if allowed, forbidden = allowed*square, forbidden*square; in.Allowed(machine, job) {
			allowed += value(in.Nominal(machine, job))*base + value(in.Deviation(machine, job))
		} else {
			forbidden += fingerprintPrime - 1
		}
		allowed, forbidden = allowed%fingerprintPrime, forbidden%fingerprintPrime
	}
	return allowed, forbidden
}

func residue(r *big.Rat) int64 {
	prime := big.NewInt(fingerprintPrime)
	inverse := new(big.Int).Exp(r.Denom(), big.NewInt(fingerprintPrime-2), prime)
	return inverse.Mod(inverse.Mul(inverse, r.Num()), prime).Int64()
}

func isMultiple(n *big.Int) bool {
	return new(big.Int).Mod(n, big.NewInt(fingerprintPrime)).Sign() == 0
}

// matches reports whether the certificate has the instance's fingerprint.
// Version 1 leaves it open where the prime divides a speed.
func (c *Certificate) matches(in *robsched.Instance) bool {
	if c.Fingerprint == Fingerprint(in) {
		return true
	}
	spec := in.Spec()
	for _, m := range spec.Machines {
		if c.Version == 1 && (isMultiple(m.Speed.Rat().Num()) || isMultiple(spec.Unit.Rat().Denom())) {
			return true
		}
	}
	return false
}
