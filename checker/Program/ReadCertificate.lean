import Checker.Tree
import Program.Fields

/-! # Reading a certificate, as docs/certificates.md describes it. A fault here cannot make a false claim pass. -/

private def maxSteps : Nat := 4000000
private def maxOpen : Nat := 20000

namespace Fields
variable (fields : Fields) (key : String)

private def nat : Read Nat := (·.getD 0) <$> fields.get? key Json.nat
private def natArray : Read (Array Nat) := (·.getD #[]) <$> fields.get? key (Json.array Json.nat)
private def nats : Read (List Nat) := Array.toList <$> fields.natArray key

private def objects {α} (known : List String) (read : Fields → Read α) : Read (List α) :=
  (·.elim [] Array.toList) <$> fields.get? key (Json.array fun json => json.fields known >>= read)

end Fields

private def readStep (version : Nat) (json : Json) : Read Step := do
  let rule ← (← json.fields none).required "rule" Json.string
  if version < 2 && ["ranges", "cover", "partition"].contains rule then throw s!"version 1 has no rule {rule}"
  let having (keys : List String) (read : Fields → Read Step) := json.fields (some ("rule" :: keys)) >>= read
  match rule with
  | "job" => having ["job", "machines"] fun f => return .job (← f.nat "job") (← f.nats "machines")
  | "pivot" => having ["job", "machines", "count"] fun f => return .pivot (← f.nat "job") (← f.nats "machines") (← f.nat "count")
  | "overload" => having [] fun _ => return .overload
  | "partition" => having [] fun _ => return .partition
  | "shares" => having ["prices"] fun f => return .shares (← f.natArray "prices")
  | "weights" => having ["weights"] fun f => return .weights (← f.natArray "weights")
  | "exclude" => having ["weights", "exclude"] fun f => do
    let exclusions ← f.objects "exclude" ["machines", "jobs"] fun e => return ⟨← e.nats "machines", ← e.nats "jobs"⟩
    return .exclude (← f.natArray "weights") exclusions
  | "ranges" => having ["weights", "ranges"] fun f => do
    let ranges ← f.objects "ranges" ["machines", "ends", "prices"] fun r => return ⟨← r.nats "machines", ← r.nats "ends", ← r.nats "prices"⟩
    return .ranges (← f.natArray "weights") ranges
  | "cover" => having ["weights", "groups", "odd_sets", "swaps", "jobs"] fun f => do
    let groups ← f.objects "groups" ["machines", "jobs", "capacity"] fun g =>
      return ⟨← g.nats "machines", ← g.nats "jobs", ← g.nat "capacity"⟩
    let oddSets ← f.objects "odd_sets" ["jobs", "penalty"] fun o => return ⟨← o.nats "jobs", ← o.nat "penalty"⟩
    return .cover (← f.natArray "weights") groups oddSets ((← f.get? "swaps" Json.bool).getD false) (← f.natArray "jobs")
  | _ => throw s!"unknown rule {quoted rule}"

/-- The most nodes that are open at one time. -/
private def depth (steps : List Step) : Nat :=
  let next := fun (now, deepest) (step : Step) =>
    match step with
    | .job .. | .pivot .. => (now + 1, max deepest (now + 1))
    | .exclude .. => (now, deepest)
    | _ => (now - 1, deepest)
  (steps.foldl next (1, 1)).2

def readCertificate (json : Json) : Read Certificate := do
  let f ← json.fields (some ["version", "jobs", "machines", "gamma", "fingerprint", "bound", "units", "packed", "steps"])
  let _ ← f.required "version" Json.nat
  let version ← f.version 2
  let steps := (← f.get? "steps" (Json.array (readStep version))).elim [] Array.toList
  if maxSteps < steps.length ∨ maxOpen < depth steps then throw s!"it passes the limit of {maxOpen} open nodes or {maxSteps} steps"
  let packed ← f.get? "packed" (Json.array fun set => Array.toList <$> set.array Json.nat)
  if version < 2 && packed.isSome then throw "version 1 has no packed sets"
  return {
    version, steps
    jobs := ← f.nat "jobs"
    machines := ← f.nat "machines"
    gamma := ← f.nat "gamma"
    fingerprint := ← f.nat "fingerprint"
    bound := ← f.required "bound" Json.rational
    units := (← f.get? "units" (Json.array Json.rational)).getD #[]
    packed := packed.elim [] Array.toList }
