/// One decision: the calls of the phase that is due.
module RobustBO.Auto.Step

open RobustBO.Auto.Policy

/// The calls of a step, the gain in the objective that they promise, and what the next step starts from.
[<NoComparison>]
type Decision = { Calls: Call[]; Gain: float; IsConverged: bool; Checkpoint: Checkpoint }

/// What the candidate owes; then, once that has come, what most narrows its widest interval.
let private verify (run: RunState) (models: Models) (budget: Resource[]) (candidate: Candidate) : Call[] * float =
    let due (calls: Call[]) =
        NextCall.due models calls candidate.X candidate.Limits
        |> Option.filter (fun _ -> models.Settings.Confirmation)

    // A test that one more call would outdate is renewed first, since the run may end after any call.
    let refine () =
        let doubted = candidate.Passed |> Option.filter Candidate.mayHold |> Option.defaultValue candidate

        doubted.Limits
        |> Array.sortByDescending (fun limit ->
            (Candidate.bound models true limit - FailureProbability.central limit.Probability) / limit.Limit.Alpha)
        |> Array.tryPick (NextCall.refine models run.Calls doubted.X)
        |> Option.map (fun call -> due (Array.append run.Calls [| call |]) |> Option.defaultValue call)

    match NextCall.batch due run.Calls with
    | [||] when Array.exists Call.isPending run.Calls -> [||], nan
    | [||] ->
        refine ()
        |> Option.map (fun call -> [| call |], nan)
        |> Option.defaultWith (fun () -> Choice.next models run.Optima.Value run.Calls budget)
    | calls -> calls, nan

/// The next calls; none when the run is over, or must wait for those that are pending.
let decide (run: RunState) (budget: Resource[]) (isQuiet: bool) : Decision =
    let phase = phase run budget isQuiet

    let calls, gain =
        match phase with
        | Phase.Repeat call -> [| call |], nan
        | Phase.Explore -> (if Array.exists Call.isPending run.Calls then [||] else Choice.explore run.Plan run.Calls), nan
        | Phase.Search optima -> Choice.next run.Models.Value.Value optima run.Calls budget
        | Phase.Guide(_, calls) -> calls, nan
        | Phase.Verify candidate -> verify run run.Models.Value.Value budget candidate
        | Phase.Converged -> [||], nan

    { Calls = Budget.afford budget calls
      Gain = gain
      IsConverged = phase.IsConverged
      Checkpoint =
        { Step = run.Checkpoint.Step + 1
          Fits =
            match phase with
            | Phase.Guide(alone, _) -> RunState.fits alone
            | _ -> RunState.fits run
          Starts =
            match phase with
            | Phase.Search optima -> LocalOptima.starts optima
            | Phase.Guide(alone, _) -> LocalOptima.starts alone.Optima.Value
            | Phase.Verify _ -> LocalOptima.starts run.Optima.Value
            | _ -> run.Checkpoint.Starts } }
