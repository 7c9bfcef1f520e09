/// A run that finds how reliable one fixed design is. It opens with the inputs' tails, and then follows its verification.
module RobustBO.Auto.Assessment

/// An assessment calls a design too close to its target once its interval is this share of α wide.
let question (judges: bool) (precision: float option) : Question =
    { Judges = judges; Precision = precision; TooClose = 0.03 }

let isSettled (question: Question) (run: RunState) (limits: LimitAnalysis[]) : bool =
    run.Models.Value.IsSome && not (RunState.isInDoubt run) && Verification.isSettled question limits

/// The calls of the next step; none if the question is answered, no call can help, or the pending ones are needed first.
let next (question: Question) (run: RunState) (limits: LimitAnalysis[]) : Call[] =
    match RunState.doubtful run, run.Models.Value with
    | Some again, _ -> [| again |]
    | None, None -> if Array.exists Call.isPending run.Calls then [||] else Choice.explore run.Plan run.Calls
    | None, Some _ when Verification.isSettled question limits -> [||]
    | None, Some models -> NextCall.batch (fun asked -> NextCall.choose question models asked [||] limits) run.Calls
