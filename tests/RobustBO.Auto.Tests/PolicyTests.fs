module RobustBO.Auto.Tests.PolicyTests

open NUnit.Framework
open RobustBO.Auto
open RobustBO.Auto.Tests.Fixtures

let private plan = Plan.make Bar.problem settings

/// Every state of a run under that cap.
let private follow (output: float[] -> float) plan cap =
    Some(Bar.state plan (Bar.opening |> Array.map (fun call -> Call.answered [| output call.Inputs |] call)))
    |> Array.unfold (
        Option.map (fun run ->
            match Step.decide run (callsLeft (cap - run.Calls.Length)) false with
            | decision when decision.Calls.Length = 0 -> run, None
            | decision ->
                let answered = decision.Calls |> Array.map (fun call -> Call.answered [| output call.Inputs |] call)
                run, Some(RunState.make plan (Array.append run.Calls answered) decision.Checkpoint))
    )

let private states = lazy (follow Bar.strength plan 100)

let private answer (run: RunState) = Answer.final run run.Models.Value.Value

[<Test>]
let ``A run searches, verifies, and ends by itself within its tolerance`` () =
    let phases = states.Value |> Array.map (fun run -> Policy.phase run (callsLeft 100) false)

    Assert.That(
        [ phases[0].IsSearch
          Array.exists (fun (p: Policy.Phase) -> p.IsVerify) phases
          (Array.last phases).IsConverged ],
        Is.All.True
    )

    let found = answer (Array.last states.Value)
    Assert.That(found.Ruling, Is.EqualTo Ruling.Holds)
    Assert.That(Bar.failure found.X, Is.LessThanOrEqualTo 0.05)
    Assert.That(Bar.size found.X / Bar.optimum - 1.0, Is.InRange(0.0, found.Gap))
    Assert.That(found.Gap, Is.LessThan 0.01)
    Assert.That((Array.last states.Value).Calls.Length, Is.LessThan 16)

[<Test>]
let ``Without its calls in the tails, the same design has no yes and the run goes on`` () =
    let run = Bar.state plan ((Array.last states.Value).Calls |> Array.filter (fun call -> call.Purpose <> Purpose.Tail))
    Assert.That((answer run).Ruling, Is.EqualTo Ruling.Undecided)
    Assert.That((Step.decide run (callsLeft 100) false).Calls[0].Purpose, Is.EqualTo Purpose.Tail)

[<Test>]
let ``With no tolerance it searches until only a verification's calls are left`` () =
    let last = follow Bar.strength (Plan.make Bar.problem { settings with Tolerance = 0.0 }) 20 |> Array.last
    Assert.That(last.Calls.Length, Is.EqualTo 20)
    Assert.That(last.Calls[4..11] |> Array.map _.Purpose, Is.All.EqualTo Purpose.Search)
    Assert.That((answer last).Ruling, Is.EqualTo Ruling.Holds)

[<Test>]
let ``A verification that cannot be finished is not begun`` () =
    let run = states.Value |> Array.find (fun run -> (Policy.phase run (callsLeft 100) false).IsVerify)
    Assert.That((Policy.phase run (callsLeft (run.Candidate.Value.Owed.Length - 1)) false).IsSearch)

[<Test>]
let ``With no model it explores, and a first crash is tried again`` () =
    Assert.That((Policy.phase (Bar.state plan Bar.opening[..0]) (callsLeft 9) false).IsExplore)
    let crash = Bar.call Purpose.Search 0.3 0.0 |> Call.answered [| nan |]
    Assert.That((Policy.phase (Bar.state plan (Array.append Bar.opening [| crash |])) (callsLeft 9) false).IsRepeat)

[<Test>]
let ``A problem that no design solves ends in a no, once the models are well informed`` () =
    let last = follow (fun v -> 0.1 * Bar.strength v) plan 100 |> Array.last
    Assert.That(last.Calls.Length, Is.InRange(30, 35))
    Assert.That((answer last).Ruling, Is.EqualTo Ruling.Fails)
