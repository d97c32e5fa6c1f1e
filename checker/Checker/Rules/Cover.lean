import Checker.Cover.Levels

/-! # The rule `cover`: the sets that lose no more than the slack make no schedule -/

variable {n : Nat} {node : Node n}

structure Widening where
  machines : List Nat
  jobs : List Nat
  capacity : Nat

/-- A node that has every schedule of this one. -/
private def widen (node : Node n) (groups : List Widening) : Check {wide : Node n // Feasible node → Feasible wide} :=
  groups.foldlM (init := ⟨node, id⟩) fun ⟨wide, kept⟩ w => do
    let ⟨g, _⟩ ← node.group w.machines
    insist (g.bin.capacity ≤ w.capacity && w.capacity ≤ 10 ^ 18) s!"a group's capacity must be from {g.bin.capacity} to 10^18"
    insist (w.jobs.all (· < n)) "a group permits a job that is not one of the instance"
    let listed := Marks.ofList node.size w.machines
    let more := Marks.ofList n w.jobs
    let widened (b : Bin n) : Bin n :=
      { b with capacity := max b.capacity w.capacity, permitted := .ofFn n fun j => b.permits j || more.has j }
    return ⟨wide.change listed.has widened, fun feasible =>
      have ⟨s, h⟩ := kept feasible
      ⟨s, h.change fun _ b _ _ holds =>
        ⟨fun j hj member => by have := holds.permits j hj member; grind [Bin.permits],
          Nat.le_trans holds.fits (Nat.le_max_left ..), holds.inRange⟩⟩⟩

private def dualsOf (n : Nat) (weights : Array Nat) (sets : List OddSet) : Check (Duals n) := do
  let ⟨valid⟩ ← forEach sets fun o => requireIndices "odd sets' jobs" n o.jobs
  insist (sets.all fun o => 3 ≤ o.jobs.length && o.jobs.length % 2 == 1) "an odd set must have 3, 5, 7 or more jobs"
  let D : Duals n := {
    weights, sets
    byJob := tabulate n fun j => sets.filter (j ∈ ·.jobs)
    valid := fun o h => (valid o h).2
    indexed := fun j hj => by rw [Array.getD_eq_getD_getElem?, getElem?_tabulate, if_pos hj, Option.getD_some] }
  insist (weights.sum + D.paid (fun _ => true) ≤ 2 ^ 29) "its weights and penalties add up to more than 2^29"
  return D

/-- The state in which no machine is filled. -/
private def start {c : Census node} {D : Duals n} (kinds : List (Kind c D)) (all : kinds.map (·.group) = c.groups) :
    {st : State // Feasible node → st.Live kinds} :=
  let free := kinds.flatMap fun kind => kind.group.machines.map (·, kind)
  let size := most 0 kinds (·.index + 1)
  let st : State := {
    uncovered := .ofFn n fun _ => true
    left := tabulate size fun index => free.countP (·.2.index == index)
    slack := (free.map (·.2.top)).sum - D.worth fun _ => true }
  ⟨st, fun ⟨s, h⟩ => by
    have machines : (free.map (·.1)).Perm (List.range node.size) := by
      have := c.divides
      rw [Divides, ← all, List.flatMap_map] at this
      simpa [free, List.map_flatMap, Function.comp_def] using this
    have known : ∀ e ∈ free, e.2 ∈ kinds ∧ e.1 ∈ e.2.group.machines := by
      simp only [free, List.mem_flatMap, List.mem_map]
      rintro _ ⟨kind, known, i, member, rfl⟩
      exact ⟨known, member⟩
    refine ⟨s, free, h, machines.nodup_iff.2 List.nodup_range, known, fun j hj => ?_, fun index => ?_, ?_⟩
    · rw [machines.mem_iff]
      simp [st, hj, h.placed j hj]
    · simp only [st, at_tabulate]
      split
      · exact Nat.le_refl _
      · refine Nat.le_of_eq (List.countP_eq_zero.2 fun e he => ?_)
        have := (le_most 0 kinds (·.index + 1)).2 _ (known e he).1
        grind
    · rw [D.worth_congr (T := fun _ => false) (by simp +contextual [st, State.covered]), D.worth_empty]
      simp [st]⟩

/-- The kinds of some groups, or the proof that one of them has no set. -/
private def kindsOf (c : Census node) (D : Duals n) (index : Nat) :
    (groups : List (Group node)) → Check (Proof (¬Feasible node) ⊕ {kinds : List (Kind c D) // kinds.map (·.group) = groups})
  | [] => return .inr ⟨[], rfl⟩
  | group :: rest => do
    match ← topWorth D group.bin c.sole with
    | ⟨none, h⟩ => return .inl ⟨c.infeasible_of_unsuited group (by simpa using h)⟩
    | ⟨some top, h⟩ =>
      let kind : Kind c D := { index, group, top, swaps := .off .., highest := by simpa using h }
      return (← kindsOf c D (index + 1) rest).map id fun ⟨kinds, same⟩ => ⟨kind :: kinds, by simp [same, kind]⟩

private def search (c : Census node) (D : Duals n) (swaps : Bool) (numbers : Array Nat) : Proves (¬Feasible node) := do
  match ← kindsOf c D 0 c.groups with
  | .inl proof => return proof
  | .inr ⟨kinds, all⟩ =>
    let ⟨first, live⟩ := start kinds all
    if negative : first.slack < 0 then return ⟨fun feasible => have ⟨_, _, h⟩ := live feasible; Int.not_le.2 negative h.slack_nonneg⟩
    let ⟨pairs, same⟩ ← pairEach kinds fun kind _ => if swaps then Swaps.of c kind.group.bin else return .off ..
    let kinds : List (Kind c D) := pairs.map fun ⟨kind, swaps⟩ => { kind with swaps }
    let ⟨first, live⟩ := start kinds (by rw [← all, ← same]; simp [kinds])
    searchLevels kinds (node.size + 1) #[first] numbers 0 fun feasible => ⟨first, by simp, live feasible⟩

def cover (node : Node n) (weights : Array Nat) (groups : List Widening) (oddSets : List OddSet) (swaps : Bool) (numbers : Array Nat) :
    Proves (¬Feasible node) := do
  insistOnWeights node weights
  let ⟨wide, kept⟩ ← widen node groups
  let c ← Census.ofGroups (← groups.mapM fun w => return (← wide.group w.machines).1)
  if homeless : c.homeless then return ⟨c.empty homeless ∘ kept⟩
  let ⟨impossible⟩ ← search c (← dualsOf n weights oddSets) swaps numbers
  return ⟨impossible ∘ kept⟩
