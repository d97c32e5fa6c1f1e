import Std.Data.HashSet.Lemmas
import Checker.Cover.Stock

/-! # The search, level by level. While the node has a schedule, each level has a live state. -/

variable {n : Nat} {node : Node n} {c : Census node} {D : Duals n}

private abbrev SomeLive (kinds : List (Kind c D)) (level : Array State) : Prop := ∃ st ∈ level, st.Live kinds

/-- The expansions of the states that read a job, each in its state's place. Levels are arrays, since a list of millions is slow to walk. -/
private def expandLevel (kinds : List (Kind c D)) (level : Array State) (read : Array Nat) : Check (Array (Option (Expansion kinds))) := do
  let readers : Array (Array Nat) := read.size.fold (fun i _ readers => readers.modify (read.at i) (·.push i)) (.replicate n #[])
  let mut slots := .replicate level.size none
  let mut spare := 2 ^ 31 / (200 + n + 8 * kinds.length)
  for places in readers, job in [:n] do
    if places.isEmpty then continue
    let states := places.filterMap (level[·]?)
    let expand ← expander kinds job states
    for listed : st in states, place in places do
      let expansion ← expand st listed
      let made := expansion.moves.length
      refuseIf (spare < made) "a level passes the limit of 2 GiB"
      spare := spare - made
      slots := slots.setIfInBounds place expansion
  return slots

private theorem erased_of_missing {st : State} (expansions : List State) {waiting : Std.HashSet State} (before : st ∈ waiting)
    (after : st ∉ expansions.foldl (·.erase ·) waiting) : st ∈ expansions := by
  induction expansions generalizing waiting <;> grind

/-- The level that follows, if the states of this one read these numbers. -/
private def nextLevel (kinds : List (Kind c D)) (level : Array State) (read : Array Nat) :
    Check {next : Array State // SomeLive kinds level → SomeLive kinds next} := do
  insist (read.all (· ≤ n)) "it reads a number that is no job"
  let slots ← expandLevel kinds level read
  let expansions := slots.filterMap id
  let repeats := (Array.range level.size).filterMap fun i => level[i]?.filter fun st => !(slots.getD i none).any (·.state == st)
  let unmatched := expansions.foldl (·.erase ·.state) (Std.HashSet.ofList repeats.toList)
  let ⟨matched⟩ ← require unmatched.isEmpty s!"a state reads {n}, but no equal one reads a job"
  return ⟨expansions.flatMap fun e => e.moves.toArray.map fun (loss, f) => e.state.after loss f, fun ⟨st, listed, live⟩ => by
    obtain ⟨expansion, known, rfl⟩ : ∃ e ∈ expansions, e.state = st := by
      obtain ⟨i, inside, rfl⟩ := Array.getElem_of_mem listed
      by_cases own : (slots.getD i none).any (·.state == level[i])
      · obtain ⟨e, found, same⟩ := (Option.any_eq_true ..).1 own
        exact ⟨e, Array.mem_filterMap.2 ⟨some e, Array.mem_of_getElem? (i := i) (by cases h : slots[i]? <;> simp_all), rfl⟩, eq_of_beq same⟩
      · have repeated : level[i] ∈ repeats := Array.mem_filterMap.2 ⟨i, by simpa, by simp only [Array.getElem?_eq_getElem inside, Option.filter_some, own]; rfl⟩
        simpa using erased_of_missing (st := level[i]) (expansions.toList.map (·.state)) (waiting := .ofList repeats.toList) (by simpa)
          (by simpa [List.foldl_map] using Std.HashSet.not_mem_of_isEmpty matched)
    obtain ⟨move, made, live⟩ := expansion.sound live
    exact ⟨_, Array.mem_flatMap.2 ⟨expansion, known, Array.mem_map_of_mem (List.mem_toArray.2 made)⟩, live⟩⟩

/-- Follows the numbers from `start` on to an empty level. Each level fills a machine, so `rounds` need only be above their number. -/
def searchLevels (kinds : List (Kind c D)) (rounds : Nat) (level : Array State) (numbers : Array Nat) (start : Nat)
    (h : Feasible node → ∃ st ∈ level, st.Live kinds) : Proves (¬Feasible node) := do
  if empty : level.isEmpty then
    insist (start == numbers.size) "its jobs go on after the search"
    return ⟨fun feasible => by simpa [Array.isEmpty_iff.1 empty] using h feasible⟩
  match rounds with
  | 0 => throw (.refuted "the search does not end")
  | rounds + 1 =>
    let stop := start + level.size
    insist (stop ≤ numbers.size) "its jobs end before the search"
    let ⟨next, kept⟩ ← nextLevel kinds level (numbers.extract start stop)
    searchLevels kinds rounds next numbers stop (kept ∘ h)
