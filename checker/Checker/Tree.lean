import Checker.Instance.Root
import Checker.Rules.Cover
import Checker.Rules.Exclude
import Checker.Rules.Overload
import Checker.Rules.Partition
import Checker.Rules.Pivot
import Checker.Rules.Ranges
import Checker.Rules.Shares
import Checker.Rules.Weights

/-! # A certificate, and the walk through its tree. docs/certificates.md explains the fields. -/

inductive Step where
  | job (job : Nat) (machines : List Nat)
  | pivot (job : Nat) (machines : List Nat) (count : Nat)
  | exclude (weights : Array Nat) (exclusions : List Exclusion)
  | weights (weights : Array Nat)
  | ranges (weights : Array Nat) (ranges : List Ranges)
  | cover (weights : Array Nat) (groups : List Widening) (oddSets : List OddSet) (swaps : Bool) (jobs : Array Nat)
  | shares (prices : Array Nat)
  | overload
  | partition

structure Certificate where
  version : Nat
  jobs : Nat
  machines : Nat
  gamma : Nat
  fingerprint : Nat
  bound : Rat
  units : Array Rat
  packed : List (List Nat)
  steps : List Step

variable {n : Nat}

private def leaf {node : Node n} (check : Proves (¬Feasible node)) : Check (Children node) := do
  let ⟨impossible⟩ ← check
  return ⟨[], fun feasible => (impossible feasible).elim⟩

def Step.apply (node : Node n) : Step → Check (Children node)
  | .job j machines => within (fun _ => "job") (branchOnJob node j machines)
  | .pivot j machines count => within (fun _ => "pivot") (branchOnPivot node j machines count)
  | .exclude w exclusions => within (fun _ => "exclude") (_root_.exclude node w exclusions)
  | .weights w => within (fun _ => "weights") (leaf (outweighed node w))
  | .ranges w parts => within (fun _ => "ranges") (leaf (outweighedByRanges node w parts))
  | .cover w groups oddSets swaps jobs => within (fun _ => "cover") (leaf (_root_.cover node w groups oddSets swaps jobs))
  | .shares prices => within (fun _ => "shares") (leaf (_root_.shares node prices))
  | .overload => within (fun _ => "overload") (leaf (_root_.overload node))
  | .partition => within (fun _ => "partition") (leaf (_root_.partition node))

/-- Takes the steps in turn. If the root has a schedule, so has one of the nodes on the stack. -/
private def walk (root : Prop) (number : Nat) :
    (stack : List (Node n)) → (root → ∃ node ∈ stack, Feasible node) → List Step → Proves (¬root)
  | [], h, [] => return ⟨fun feasible => by simpa using h feasible⟩
  | [], _, _ :: _ => throw (.refuted s!"step {number} comes after the last node")
  | stack, _, [] => throw (.refuted s!"a node is missing: the steps end with {stack.length} still open")
  | node :: stack, h, step :: steps => do
    let ⟨children, kept⟩ ← within (fun _ => s!"step {number}") (step.apply node)
    walk root (number + 1) (children ++ stack) (by grind) steps

/-- The units and the steps show that no schedule ends before the limits, on the first `count` machines. -/
def Certificate.refute (c : Certificate) {I : Instance} (sane : I.Sane) (count : Nat) (limit : Nat → Rat) :
    Proves (∀ s, ¬I.EndsBefore s count limit) := do
  insist (c.units.size == 1 || c.units.size == count) s!"it has {c.units.size} units for {count} machines"
  let ⟨root, belongs⟩ ← Instance.root sane count limit fun i => c.units.getD (i % c.units.size) 0
  let ⟨impossible⟩ ← walk (Feasible root) 1 [root] (by simp) c.steps
  return ⟨fun s early => impossible ⟨s, belongs s early⟩⟩
