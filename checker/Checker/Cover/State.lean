import Checker.Cover.Swaps

/-! # A state of the search, and the states that follow it -/

variable {n : Nat} {node : Node n} {c : Census node} {D : Duals n}

/-- A group of machines, with the largest worth of its sets. -/
structure Kind (c : Census node) (D : Duals n) where
  index : Nat
  group : Group node
  top : Int
  swaps : Swaps node group.bin
  highest : ∀ S, group.bin.Suits c.sole S → D.worth S ≤ top

/-- A set for a machine of some kind. Its loss is how far it is below the top, on its own. -/
structure Fill (c : Census node) (D : Duals n) where
  kind : Kind c D
  jobs : List Nat
  loss : Int
  rivals : Thunk (List Nat)

def Fill.of (kind : Kind c D) (kept : Nat) (jobs : List Nat) : Fill c D :=
  ⟨kind, jobs, kind.top - D.gain (fun _ => false) jobs, .mk fun _ => kind.swaps.rivals kept jobs⟩

structure State where
  uncovered : Marks
  /-- How many machines of each kind are free. -/
  left : Array Nat
  /-- What the fills that are still to come may lose. -/
  slack : Int
  deriving DecidableEq, Hashable

@[inline] def State.covered (st : State) : JobSet := fun j => !st.uncovered.has j

/-- The state is what remains of a schedule once some machines are filled; `free` lists the others. -/
structure State.Remains (st : State) (kinds : List (Kind c D)) (s : Nat → Nat) (free : List (Nat × Kind c D)) : Prop where
  belongs : Belongs s node
  distinct : (free.map (·.1)).Nodup
  known : ∀ e ∈ free, e.2 ∈ kinds ∧ e.1 ∈ e.2.group.machines
  uncovered : ∀ j < n, st.uncovered.has j ↔ s j ∈ free.map (·.1)
  left : ∀ index, free.countP (·.2.index == index) ≤ st.left.at index
  slack : (free.map (·.2.top)).sum + D.worth st.covered ≤ st.slack + D.worth fun _ => true

def State.Live (st : State) (kinds : List (Kind c D)) : Prop := ∃ s free, st.Remains kinds s free

/-- All jobs together are worth at most the covered ones and the top of each free machine. -/
theorem worth_all_le {s : Nat → Nat} (h : Belongs s node) (free : List (Nat × Kind c D)) (distinct : (free.map (·.1)).Nodup)
    (known : ∀ e ∈ free, e.1 ∈ e.2.group.machines) :
    D.worth (fun _ => true) ≤ D.worth (fun j => s j ∉ free.map (·.1)) + (free.map (·.2.top)).sum := by
  induction free with
  | nil => simp
  | cons e rest ih =>
    rw [List.map_cons, List.nodup_cons] at distinct
    have ih := ih distinct.2 fun x hx => known x (List.mem_cons_of_mem _ hx)
    have := e.2.highest _ (c.suits h (e.2.group.alike _ (known e (List.mem_cons_self ..))))
    have split := D.worth_union_le (S := fun j => s j ∉ (e :: rest).map (·.1)) (T := on s e.1) (by simp +contextual)
    rw [D.worth_congr (T := fun j => s j ∉ rest.map (·.1)) fun j _ => by have := distinct.1; grind] at split
    have : ((e :: rest).map (·.2.top)).sum = e.2.top + (rest.map (·.2.top)).sum := rfl
    omega

/-- The fills have every set with the job, of available jobs, for a kind that is open, and with a loss up to the depth. -/
structure Stock (kinds : List (Kind c D)) (job : Nat) (isOpen : Kind c D → Bool) (available : Marks) (depth : Int) where
  fills : List (Fill c D)
  sorted : fills.Pairwise (·.loss ≤ ·.loss)
  whole : ∀ kind ∈ kinds, isOpen kind → ∀ S, kind.group.bin.Suits c.sole S → S job → (∀ j < n, S j → available.has j) →
    kind.top - D.worth S ≤ depth → Fill.of kind job (kind.group.bin.table.members S) ∈ fills

namespace State
variable (st : State)

@[inline] def hasRoom (kind : Kind c D) : Bool := 0 < st.left.at kind.index

private def allUncovered (uncovered : @& Marks) : @& List Nat → Bool
  | [] => true
  | j :: rest => uncovered.has j && allUncovered uncovered rest

private theorem allUncovered_eq (uncovered : Marks) (jobs : List Nat) : allUncovered uncovered jobs = jobs.all uncovered.has := by
  induction jobs <;> simp [allUncovered, *]

/-- The fills to try, each with the loss that it adds to the state. -/
private def tried (st : @& State) : @& List (Fill c D) → List (Int × Fill c D) → List (Int × Fill c D)
  | [], found => found
  | f :: rest, found =>
    if st.slack < f.loss then found
    else if allUncovered st.uncovered f.jobs && st.hasRoom f.kind && f.rivals.get.all st.covered then
      let loss := f.kind.top - D.gain st.covered f.jobs
      tried st rest (if loss ≤ st.slack then (loss, f) :: found else found)
    else tried st rest found

private theorem mem_tried {f : Fill c D} {fills : List (Fill c D)} {found : List (Int × Fill c D)}
    (sorted : fills.Pairwise (·.loss ≤ ·.loss))
    (alone : f.loss ≤ st.slack) (fits : allUncovered st.uncovered f.jobs && st.hasRoom f.kind && f.rivals.get.all st.covered)
    (together : f.kind.top - D.gain st.covered f.jobs ≤ st.slack) (h : f ∈ fills ∨ (f.kind.top - D.gain st.covered f.jobs, f) ∈ found) :
    (f.kind.top - D.gain st.covered f.jobs, f) ∈ st.tried fills found := by
  induction fills generalizing found with
  | nil => simpa [tried] using h
  | cons g rest ih =>
    rw [List.pairwise_cons] at sorted
    obtain ⟨first, sorted⟩ := sorted
    obtain (_ | ⟨_, later⟩) | h := h
    · simp only [tried, if_neg (Int.not_lt.2 alone), if_pos fits, if_pos together]
      exact ih sorted (.inr (List.mem_cons_self ..))
    · have := first f later
      rw [tried, if_neg (by omega)]
      split <;> exact ih sorted (.inl later)
    · simp only [tried]
      repeat' split
      all_goals first | exact h | exact ih sorted (.inr (by simp [h]))

/-- The format's order of fills: by loss, then by group, then by the lowest job that the other lacks. -/
private def before (a b : Int × Fill c D) : Bool :=
  let lowest (own other : List Nat) := least n own fun j => if Duals.among j other then n else j
  a.1 < b.1 || a.1 == b.1 && (a.2.kind.index < b.2.kind.index ||
    a.2.kind.index == b.2.kind.index && lowest a.2.jobs b.2.jobs ≤ lowest b.2.jobs a.2.jobs)

def after (loss : Int) (f : Fill c D) : State :=
  ⟨st.uncovered.without f.jobs, st.left.modify f.kind.index (· - 1), st.slack - loss⟩

/-- The fills that lead to the state's children, in order. -/
def moves (fills : List (Fill c D)) : List (Int × Fill c D) := (st.tried fills []).mergeSort before

variable {st} {kinds : List (Kind c D)}

/-- Filling a free machine with its set in the schedule leaves what remains of that schedule. -/
private theorem Remains.after {s : Nat → Nat} {i : Nat} {kind : Kind c D} {early late : List (Nat × Kind c D)}
    (h : st.Remains kinds s (early ++ (i, kind) :: late)) (job : Nat) :
    let f := Fill.of kind job (kind.group.bin.table.members (on s i))
    (st.after (kind.top - D.gain st.covered f.jobs) f).Remains kinds s (early ++ late) := by
  intro f
  have jobs (j : Nat) : j ∈ f.jobs ↔ j < n ∧ s j = i := by simp [f, Fill.of]
  have order := (List.perm_middle (a := (i, kind)) (l₁ := early) (l₂ := late)).map (·.1)
  have ⟨apart, distinct⟩ := List.nodup_cons.1 (order.nodup_iff.1 h.distinct)
  have uncovered (j) (hj : j < n) := (h.uncovered j hj).trans (order.mem_iff.trans List.mem_cons)
  refine ⟨h.belongs, distinct, fun e he => h.known e (by grind), fun j hj => ?_, fun index => ?_, ?_⟩
  · simp only [State.after, Marks.has_without, Bool.and_eq_true, decide_eq_true_eq, uncovered j hj, jobs]
    generalize (early ++ late).map (·.1) = rest at apart
    grind
  · have := h.left index
    simp only [List.countP_append, List.countP_cons, State.after, f, Fill.of, Array.at_eq, Array.getElem?_modify] at this ⊢
    cases found : st.left[index]? <;> grind
  · have gain := D.worth_gain (held := st.covered) (jobs := f.jobs) (Table.members_distinct ..) fun j hj => by
      have ⟨inside, own⟩ := (jobs j).1 hj
      simp [covered, inside, (uncovered j inside).2 (.inl own)]
    have := h.slack
    rw [D.worth_congr (T := fun j => st.covered j || j ∈ f.jobs) (by simp [covered, State.after])]
    simp only [State.after, List.map_append, List.map_cons, List.sum_append, List.sum_cons] at this ⊢
    omega

/-- What remains of a schedule has no negative slack. -/
theorem Remains.slack_nonneg {s : Nat → Nat} {free : List (Nat × Kind c D)} (h : st.Remains kinds s free) : 0 ≤ st.slack := by
  have all := worth_all_le h.belongs free h.distinct fun e he => (h.known e he).2
  rw [← D.worth_congr (S := st.covered) (T := fun j => s j ∉ free.map (·.1)) fun j hj => by
    have := h.uncovered j hj
    generalize free.map (·.1) = machines at this
    grind [covered]] at all
  have := h.slack
  omega

/-- A live state that reads an uncovered job has a live child. -/
theorem Live.child (live : st.Live kinds) {job : Nat} (inside : job < n) (uncovered : st.uncovered.has job)
    {isOpen : Kind c D → Bool} {available : Marks} {depth : Int} (stock : Stock kinds job isOpen available depth)
    (opens : ∀ kind, st.hasRoom kind → isOpen kind) (among : ∀ j < n, st.uncovered.has j → available.has j) (deep : st.slack ≤ depth) :
    ∃ move ∈ st.moves stock.fills, (st.after move.1 move.2).Live kinds := by
  obtain ⟨old, free, h⟩ := live
  have isFree := (h.uncovered job inside).1 uncovered
  obtain ⟨⟨i, kind⟩, listed, own : i = old job⟩ := List.mem_map.1 isFree
  rw [← own] at isFree
  have ⟨known, member⟩ := h.known _ listed
  obtain ⟨s, belongs, own, same, unbeaten⟩ :=
    kind.swaps.exists_unbeaten (· ∈ free.map (·.1)) inside (kind.group.alike i member) isFree h.belongs own.symm
  have h : st.Remains kinds s free := { h with belongs, uncovered := fun j hj => (h.uncovered j hj).trans (same j hj).symm }
  have room : st.hasRoom kind := decide_eq_true (Nat.lt_of_lt_of_le (List.countP_pos_iff.2 ⟨_, listed, by simp⟩) (h.left kind.index))
  have open_ (j) (hj : j < n) (member : on s i j) : st.uncovered.has j := (h.uncovered j hj).2 (eq_of_beq member ▸ isFree)
  let f := Fill.of kind job (kind.group.bin.table.members (on s i))
  have notBeaten : f.rivals.get.all st.covered := List.all_eq_true.2 fun k rival => by
    simpa [covered] using mt (h.uncovered k (kind.swaps.rivals_lt rival)).1 (unbeaten k rival)
  obtain ⟨early, late, rfl⟩ := List.append_of_mem listed
  have next := h.after job
  have together : kind.top - D.gain st.covered f.jobs ≤ st.slack := Int.le_of_sub_nonneg next.slack_nonneg
  have alone : D.gain st.covered f.jobs ≤ D.worth (on s i) := by
    have apart (j) (hj : j ∈ f.jobs) : j < n ∧ ¬st.covered j := by
      have ⟨inside, member⟩ := (Table.mem_members ..).1 hj
      simp [covered, inside, open_ j inside member]
    have := D.worth_gain (Table.members_distinct ..) apart
    have := D.worth_union_le (S := st.covered) (T := (· ∈ f.jobs)) fun j ⟨covered, hj⟩ => (apart j (of_decide_eq_true hj)).2 covered
    have := D.worth_congr (S := (· ∈ f.jobs)) (T := on s i) fun j hj => by simp [f, Fill.of, hj]; rfl
    simp only [f, Fill.of] at *
    omega
  have stocked := stock.whole kind known (opens kind room) _ (c.suits belongs (kind.group.alike i member)) (by simp [own])
    (fun j hj member => among j hj (open_ j hj member)) (by omega)
  have tried := st.mem_tried (f := f) (found := []) stock.sorted (by simp only [f, Fill.of, Duals.gain_members]; omega) (by
    simp only [Bool.and_eq_true, allUncovered_eq]
    exact ⟨⟨List.all_eq_true.2 fun j hj => have ⟨inside, member⟩ := (Table.mem_members ..).1 hj; open_ j inside member, room⟩, notBeaten⟩)
    together (.inl stocked)
  exact ⟨_, List.mem_mergeSort.2 tried, s, _, next⟩

end State
