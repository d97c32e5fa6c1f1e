import Checker.Cover.State

/-! # Finding the fills for the states of a level that read the same job -/

variable {n : Nat} {node : Node n} {c : Census node} {D : Duals n}

/-- For each kind, the tables for the sets with a job. -/
private abbrev Source (kinds : List (Kind c D)) (job : Nat) (available : Marks) (depth : Int) :=
  {listers : List ((kind : Kind c D) × Lister D kind.group.bin.table fun S =>
    kind.group.bin.Suits c.sole S ∧ S job ∧ (∀ j < n, S j → available.has j) ∧ kind.top - D.worth S ≤ depth) //
    listers.map (·.1) = kinds.filter (·.group.bin.permits job)}

private def Source.of (kinds : List (Kind c D)) (job : Nat) (available : Marks) (depth : Int) : Check (Source kinds job available depth) :=
  let gone := (List.range n).filter (!available.has ·)
  let sole := Marks.ofFn n fun j => c.sole.has j || j == job
  pairEach _ fun kind _ => Lister.of D (kind.group.bin.ban gone) sole (kind.top - depth).toNat fun S ⟨suits, member, free, worthy⟩ =>
    ⟨⟨suits.toHolds.ban (by grind), fun j hj => by have := suits.pinned j hj; grind [Bin.ban, Bin.permits]⟩,
      by unfold Duals.worth at worthy; omega⟩

/-- Lists a stock, unless a kind has more fills than the limit. -/
private def Source.stock {kinds : List (Kind c D)} {job : Nat} {all : Marks} {deepest : Int} (source : Source kinds job all deepest)
    (inside : job < n) (isOpen : Kind c D → Bool) (available : Marks) (depth : Int) (limit : Nat)
    (among : ∀ j < n, available.has j → all.has j) (deep : depth ≤ deepest) : Option (Stock kinds job isOpen available depth) :=
  let lists := (source.1.filter (isOpen ·.1)).map fun ⟨kind, lister⟩ => (kind, (lister.list available (kind.top - depth) limit).1)
  if few : ∀ e ∈ lists, e.2.size ≤ limit then some {
    fills := (lists.flatMap fun (kind, found) => found.toList.map (Fill.of kind job)).mergeSort (·.loss ≤ ·.loss)
    sorted := (List.pairwise_mergeSort (by grind) (by grind) _).imp (by simp)
    whole := fun kind known opened S suits member free worthy => by
      have : kind ∈ source.1.map (·.1) := by
        rw [source.2]
        exact List.mem_filter.2 ⟨known, suits.permits job inside member⟩
      obtain ⟨⟨kind, lister⟩, listed, rfl⟩ := List.mem_map.1 this
      have entry : (kind, (lister.list available (kind.top - depth) limit).1) ∈ lists :=
        List.mem_map.2 ⟨⟨kind, lister⟩, List.mem_filter.2 ⟨listed, opened⟩, rfl⟩
      dsimp only at worthy
      have := (lister.list available (kind.top - depth) limit).2 (few _ entry) S
        ⟨suits, member, fun j hj h => among j hj (free j hj h), by omega⟩ free (by omega)
      exact List.mem_mergeSort.2 (List.mem_flatMap.2 ⟨_, entry, List.mem_map_of_mem (Array.mem_toList_iff.2 this)⟩) }
  else none

/-- A state with the fills that lead on from it. The children are made later and in order, so that they lie together in memory. -/
structure Expansion (kinds : List (Kind c D)) where
  state : State
  moves : List (Int × Fill c D)
  sound : state.Live kinds → ∃ move ∈ moves, (state.after move.1 move.2).Live kinds

/-- The most fills in a list that states share, and in that of one state. -/
private def maxShared : Nat := 2 ^ 17
private def maxFills : Nat := 2 ^ 21

/-- So many states with the most slack get their own lists, since the shared one would be far longer for them. -/
private def fewestApart : Nat := 8

private def uncoveredInAny (n : Nat) (states : Array State) :
    {available : Marks // ∀ st ∈ states, ∀ j < n, st.uncovered.has j → available.has j} :=
  let narrow (gone : List Nat) (st : State) := if gone.any st.uncovered.has then gone.filter st.covered else gone
  have covered (states : List State) (start : List Nat) (j) (h : j ∈ states.foldl narrow start) :
      j ∈ start ∧ ∀ st ∈ states, ¬st.uncovered.has j := by
    induction states generalizing start with
    | nil => simpa using h
    | cons st _ ih => have := ih _ h; grind [State.covered]
  ⟨(Marks.ofFn n fun _ => true).without (states.foldl narrow (List.range n)), fun st listed j _ _ => by
    have := fun h => (covered states.toList (List.range n) j (Array.foldl_toList .. ▸ h)).2 st listed.val
    grind⟩

/-- A function that expands any of the states that read a job. -/
def expander (kinds : List (Kind c D)) (job : Nat) (states : Array State) : Check ((st : State) → st ∈ states → Check (Expansion kinds)) := do
  let ⟨inside⟩ ← require (job < n) s!"{job} is no job"
  let ⟨available, shares⟩ := uncoveredInAny n states
  let slacks := (states.map (·.slack)).mergeSort (· ≥ ·)
  let deepest := slacks.getD 0 0
  let source ← Source.of kinds job available deepest
  let shared : Option ((depth : Int) × Stock kinds job (fun _ => true) available depth) :=
    (List.range 12).findSome? fun round => do
      let depth := min (← slacks[fewestApart * 4 ^ round]?) deepest
      return ⟨depth, ← source.stock inside _ available depth (maxShared / kinds.length) (fun _ _ h => h) (Int.min_le_right ..)⟩
  return fun st listed => do
    let ⟨uncovered, deep⟩ ← require (st.uncovered.has job ∧ st.slack ≤ deepest) s!"{job} is no job that is left"
    have among := shares st listed
    if let some ⟨depth, stock⟩ := shared then
      if within : st.slack ≤ depth then
        return ⟨st, st.moves stock.fills, fun live => live.child inside uncovered stock (by simp) among within⟩
    let some stock := source.stock inside st.hasRoom st.uncovered st.slack maxFills among deep
      | throw (.refused "a state passes the limit of 2^21 fills")
    return ⟨st, st.moves stock.fills, fun live => live.child inside uncovered stock (fun _ h => h) (fun _ _ h => h) (Int.le_refl _)⟩
