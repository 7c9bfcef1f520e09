namespace RobustBO.Auto

/// What stays fixed for a whole run.
[<NoEquality; NoComparison>]
type Plan =
    {
        Problem: Problem
        Settings: Settings
        Regions: Region[]
        /// The known constraints that hold all over the box. Searches leave them out, and the verdict still checks them.
        Idle: int[]
        /// Whether the objective is a known formula that has no value somewhere.
        IsPartial: bool
    }

/// One thing that calls use up, such as their number or their cost.
[<NoComparison>]
type Resource =
    {
        Left: float
        /// What a call of each simulator takes.
        Prices: float[]
    }

module Plan =
    /// How far beyond β an idle constraint must still hold: at a hundredth of α or less.
    [<Literal>]
    let private IdleReach = 2.0

    let make (problem: Problem) (settings: Settings) : Plan =
        let table, count = Region.scan problem (Problem.beta (Problem.rarest problem) + IdleReach)

        // A scan does not see every combination of rows.
        let isIdle (formula: Formula) =
            not (Problem.hasRows problem)
            && (Problem.outputsOf problem formula).Length = 0
            && Formula.evaluate formula table count |> Array.forall (fun value -> value < 0.0)

        { Problem = problem
          Settings = settings
          Regions = Region.ofSimulators problem
          IsPartial =
            (Problem.outputsOf problem problem.Objective).Length = 0
            && not (Formula.evaluate problem.Objective table count |> Array.forall System.Double.IsFinite)
          Idle = Array.init problem.Constraints.Length id |> Array.filter (Array.get problem.Constraints >> isIdle) }

module Budget =
    let private price (resource: Resource) (simulators: int[]) : float =
        simulators |> Array.sumBy (Array.get resource.Prices)

    /// Whether a call of each of these simulators can still be paid for.
    let covers (budget: Resource[]) (simulators: int[]) : bool =
        budget |> Array.forall (fun resource -> price resource simulators <= resource.Left + 1e-9)

    let isFree (budget: Resource[]) (simulator: int) : bool =
        budget |> Array.forall (fun resource -> resource.Prices[simulator] = 0.0)

    /// Whether no call that costs anything can be paid for.
    let isSpent (problem: Problem) (budget: Resource[]) : bool =
        Problem.usedSimulators problem
        |> Array.forall (fun simulator -> isFree budget simulator || not (covers budget [| simulator |]))

    /// Those of the calls that can be paid for, in their order.
    let afford (budget: Resource[]) (calls: Call[]) : Call[] =
        let add (kept: Call[]) (call: Call) =
            let more = Array.append kept [| call |]
            if covers budget (more |> Array.map _.Simulator) then more else kept

        Array.fold add [||] calls
