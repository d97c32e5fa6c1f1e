package simd

// SoftRelax sets dst[i] to a smoothed maximum of dst[i] and src[i]+gain, and
// parts[i] to how much of that comes from the second. The corner is rounded
// where the two are within width. The slices may overlap if src does not start
// before dst, which must not be empty.
func SoftRelax(dst, src, parts []float32, gain, width float32) {
	if src, parts = src[:len(dst)], parts[:len(dst)]; vectorised {
		softRelaxVector(&dst[0], &src[0], &parts[0], len(dst), gain, width)
		return
	}
	softRelaxPortable(dst, src, parts, gain, width)
}

func softRelaxPortable(dst, src, parts []float32, gain, width float32) {
	steepness := 0.5 / width
	for i, old := range dst {
		offer := src[i] + gain
		part := min(max(float32((offer-old)*steepness)+0.5, 0), 1)
		lesser := min(part, 1-part)
		dst[i], parts[i] = max(offer, old)+float32(float32(lesser*lesser)*width), part
	}
}

// FlowBack is the derivative of SoftRelax: it moves the given parts of dst to src, which may overlap it in the same way,
// and returns their total. It goes from the end, so that undoing many steps reads their parts in one sweep.
func FlowBack(dst, src, parts []float32) float64 {
	src, parts = src[:len(dst)], parts[:len(dst)]
	var lanes [Lanes]float32
	if vectorised {
		flowBackVector(&dst[0], &src[0], &parts[0], len(dst), &lanes)
	} else {
		flowBackPortable(dst, src, parts, &lanes)
	}
	return total(&lanes)
}

func flowBackPortable(dst, src, parts []float32, lanes *[Lanes]float32) {
	for i := len(dst) - 1; i >= 0; i-- {
		moved := float32(dst[i] * parts[i])
		dst[i] -= moved
		src[i] += moved
		lanes[i%Lanes] += moved
	}
}
