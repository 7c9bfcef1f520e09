namespace RobustBO.Auto

open RobustBO.Numerics

/// All that is known at one step.
[<NoEquality; NoComparison>]
type Models =
    {
        Plan: Plan
        Latents: Latent[]
        /// By column: the latents of an output's model, in its order.
        Values: Map<int, int[]>
        /// By column: the latent of an output's failure.
        Failures: Map<int, int>
        /// The coordinates of z: the uncertain inputs, then the scatters.
        Dimension: int
        /// By simulator: its scattered crashes, and the calls that they came among.
        Scattered: Map<int, int * int>
    }

    member this.Problem: Problem = this.Plan.Problem
    member this.Settings: Settings = this.Plan.Settings
    member this.Regions: Region[] = this.Plan.Regions

module Models =
    /// Repeats are counted over designs, since at one design any output that ignores u repeats.
    let private repeats (calls: Call[]) (series: Series) : (float * int)[] =
        let place (call: Call) =
            if call.Design.Length > 0 then call.Design else call.Inputs

        Array.zip (Array.map (Array.get calls >> place) series.Calls) series.Values
        |> Array.distinct
        |> Array.countBy snd
        |> Array.sortBy fst

    /// A model needs two values, unless its simulator's inputs cannot change.
    let private fewest (problem: Problem) (simulator: int) : int =
        if problem.Levels.Length = 0 && (Problem.uncertainOf problem problem.Simulators[simulator].Inputs).Length = 0 then
            1
        else
            2

    let private scattered (plan: Plan) (calls: Call[]) (simulator: int) : (int * (int * int)) option =
        match (Crash.scattered plan.Regions[simulator] calls simulator).Length with
        | crashes when crashes = 0 || plan.Problem.Simulators[simulator].IgnoresFailures -> None
        | crashes ->
            let answered =
                Series.attempts calls simulator |> Array.filter (Array.exists (Array.get calls >> Series.hasCrashed >> not))

            Some(simulator, (crashes, crashes + answered.Length))

    /// The models of a problem in which every formula is known.
    let empty (plan: Plan) : Models =
        { Plan = plan
          Latents = [||]
          Values = Map.empty
          Failures = Map.empty
          Dimension = plan.Problem.Uncertain
          Scattered = Map.empty }

    /// A latent with the errors of its forecasts, and the margin that they call for.
    let private judged
        (plan: Plan)
        (incumbent: float[] option)
        (training: TrainingSet)
        (heldOut: float)
        (latent: Latent)
        : Latent =
        let problem, series, gp = plan.Problem, latent.Series, latent.Process

        let errors =
            match latent.Elements with
            | Some elements -> Elements.errors training.Calls series gp elements
            | None -> Margin.errors { training with Series = series } latent.Encoding gp

        // No row is nearer to the incumbent's than another, so then every error counts in full.
        let centre = incumbent |> Option.filter (fun _ -> not (Problem.hasRows problem))
        let inflation = Margin.inflation (Problem.beta (Problem.rarest problem)) centre (series.Link.Widening gp) errors

        { latent with
            Errors = Array.map snd errors
            Inflation = if plan.Settings.Inflation then max heldOut inflation else 1.0
            Directions =
                latent.Elements
                |> Option.fold
                    (fun _ own -> Problem.formulas problem |> Array.map (Directions.find problem training.Calls series own))
                    [||] }

    /// The latents of each output, resting on those of a cheaper simulator wherever that is likelier.
    let private withFidelities (plan: Plan) (calls: Call[]) (incumbent: float[] option) (outputs: Latent[][]) : Latent[][] =
        let problem = plan.Problem

        let identity (series: Series) =
            series.Column - Problem.columnOffset problem series.Simulator

        let rec link (alone: Latent[]) =
            let series = alone[0].Series
            let training = { Series = series; Region = plan.Regions[series.Simulator]; Calls = calls }

            let isCoarser (other: Series) =
                problem.Simulators[other.Simulator].Approximates = Some series.Simulator
                && identity other = identity series
                && not (Crash.isFailures other || Crash.isFailures series)

            match Array.init outputs.Length id |> Array.filter (fun k -> isCoarser (outputs[k][0]).Series) with
            | [||] -> alone
            | coarser ->
                Fidelity.choose training alone (coarser |> Array.map (Array.get outputs >> link))
                |> Array.map (fun latent ->
                    latent.Coarser
                    |> Option.fold (fun own (coarse, _) -> judged plan incumbent training coarse.Inflation own) latent)

        Array.map link outputs

    /// None while some output has too few values. With `screens`, values that the others contradict are left out.
    let fit (plan: Plan) (calls: Call[]) (previous: Fit[], incumbent: float[] option) (screens: bool) : Models option =
        let problem, settings, (failureFits, valueFits) = plan.Problem, plan.Settings, Crash.partition previous
        let screens = screens && Settings.has Part.Screening settings

        let isExact (series: Series) =
            problem.Simulators[series.Simulator].Approximates.IsNone

        let hasTooFew (series: Series) =
            series.Values.Length < fewest problem series.Simulator

        let outputs =
            [| for simulator in Problem.calledSimulators problem do
                   yield! Problem.usedOutputs problem simulator |> Array.map (Crash.separate plan calls simulator) |]
            |> Array.filter (fun (values, _) -> isExact values || not (hasTooFew values))

        // Outputs that fail together share one model of that.
        let pattern (series: Series) =
            series.Simulator, series.Calls, series.Values

        let failures = outputs |> Array.choose snd |> Array.filter (fun _ -> Settings.has Part.Crashes settings)
        let distinct = Array.distinctBy pattern failures

        let latentsOf (fitter: OutputData -> FittedOutput, fits: Fit[], series: Series) =
            let earlier = fits |> Array.filter (fun fit -> fit.Column = series.Column)

            let focus =
                incumbent
                |> Option.map (fun x ->
                    (Call.at problem Purpose.Search series.Simulator x (Array.zeroCreate problem.Uncertain)).Inputs)

            let subset (link: Link) =
                Subset.split
                    focus
                    { Series = { series with Link = link }
                      Region = plan.Regions[series.Simulator]
                      Calls = calls }

            let model, parts =
                fitter
                    { Settings = settings
                      Repeats = if Settings.has Part.Plateaus settings then repeats calls series else [||]
                      Subset = subset
                      Previous = earlier
                      Baseline = lazy (Screening.fit settings screens (fst (subset Link.direct)) (Array.tryExactlyOne earlier)) }

            parts
            |> Array.mapi (fun part (training, fit, checks) ->
                let encoding, gp = Series.encoding fit.Warp training.Series, Fit.posterior training fit
                let heldOut = checks |> Option.map (Subset.heldOutError training fit gp) |> Option.defaultValue 0.0
                let first = problem.Simulators[series.Simulator].Outputs[0]

                { Series = training.Series
                  Fit = fit
                  Encoding = encoding
                  Process = gp
                  Model = model
                  Part = part
                  Errors = [||]
                  Inflation = 1.0
                  Scatter = None
                  Noise = 0.0
                  Elements =
                    if series.Elements.Length > 0 then
                        Some(Elements.make training first fit.Warp gp)
                    else
                        None
                  Directions = [||]
                  Coarser = None }
                |> judged plan incumbent training heldOut)

        let withScatter (dimension: int) (latent: Latent) =
            let isObserved = problem.Simulators[latent.Series.Simulator].MeasurementNoise && latent.Series.Link.IsMeasured

            if Process.scatter latent.Process.Data latent.Process.Shape > 0.0 && not isObserved && isExact latent.Series then
                { latent with Scatter = Some dimension }, dimension + 1
            else
                latent, dimension

        if outputs |> Array.exists (fst >> hasTooFew) then
            None
        else
            let latents, dimension =
                [| for values, _ in outputs ->
                       (if isExact values then OutputKinds.fit else OutputKinds.fitApproximation), valueFits, values
                   for labels in distinct -> PassFail.fit (-1.0, 1.0), failureFits, labels |]
                |> Workers.map settings.Threads latentsOf
                |> withFidelities plan calls incumbent
                |> Array.concat
                |> Array.mapFold withScatter problem.Uncertain

            let shared (series: Series) =
                latents.Length - distinct.Length + Array.findIndex (fun other -> pattern other = pattern series) distinct

            Some
                { Plan = plan
                  Latents = latents
                  Values =
                    Array.init (latents.Length - distinct.Length) id |> Array.groupBy (fun l -> latents[l].Series.Column) |> Map
                  Failures = failures |> Array.map (fun series -> series.Column, shared series) |> Map
                  Dimension = dimension
                  Scattered = Problem.usedSimulators problem |> Array.choose (scattered plan calls) |> Map }

    /// About how many operations a latent takes to predict one point.
    let rec workOf (latent: Latent) : float =
        let gp = latent.Process

        float gp.Weights.Length
        * float (40 + 5 * gp.Data.Sites.Rows + gp.Weights.Length + latent.Series.Elements.Length)
        + (latent.Coarser |> Option.fold (fun _ (coarse, _) -> 2.0 * workOf coarse) 0.0)

    let work (models: Models) : float = Array.sumBy workOf models.Latents

    /// A simulator's inputs on the scale of one of its latents.
    let scale (models: Models) (latent: Latent) (inputs: float[][]) : Matrix =
        Region.scale models.Regions[latent.Series.Simulator] latent.Fit.Logs inputs

    /// The mean and the variance of latent l as a call at each of these inputs would observe it.
    let observed (models: Models) (l: int) (inputs: float[][]) : float[] * float[] =
        let gp = models.Latents[l].Process
        let means, variances = scale models models.Latents[l] inputs |> Process.predict gp true
        means, variances |> Array.map ((+) (Process.scatter gp.Data gp.Shape + Process.rounding gp.Data gp.Shape))

    /// What a call at each of these inputs tells of latent l, as a share of what an exact value would.
    let informs (models: Models) (l: int) (inputs: float[][]) : float[] =
        let latent = models.Latents[l]
        let at = fun l -> observed models l inputs ||> Array.map2 (fun mean variance -> mean, sqrt variance)

        let succeeds =
            lazy
                (models.Failures.TryFind latent.Series.Column
                 |> Option.map (at >> Array.map PassFail.below)
                 |> Option.defaultValue (Array.create inputs.Length 1.0))

        latent.Model.Informs latent.Part (fun k -> at (l - latent.Part + k)) succeeds

    /// The latent of that simulator whose values tell of latent l, if there is one.
    let source (models: Models) (simulator: int) (l: int) : int option =
        Fidelity.source simulator models.Latents[l]
        |> Option.map (fun own -> models.Latents |> Array.findIndex (fun other -> other.Fit = own.Fit))

    /// The cheaper simulators that the models of a simulator's outputs rest on.
    let guides (models: Models) (simulator: int) : int[] =
        let own = models.Latents |> Array.filter (fun latent -> latent.Series.Simulator = simulator)

        Problem.fidelities models.Problem simulator
        |> Array.filter (fun other -> other <> simulator && own |> Array.exists (Fidelity.source other >> Option.isSome))

    /// The models as if the pending calls had returned what is expected of them.
    let believing (calls: Call[]) (models: Models) : Models =
        let rec believe (known: Latent) =
            let latent =
                match known.Coarser with
                | Some(coarse, rho) when Array.exists Call.isPending calls -> Fidelity.rebased known (believe coarse, rho)
                | _ -> known

            match calls |> Array.filter (fun call -> Call.isPending call && call.Simulator = latent.Series.Simulator) with
            | [||] -> latent
            | pending ->
                { latent with
                    Process = Likelihood.believing (scale models latent (pending |> Array.map _.Inputs)) latent.Process }

        { models with Latents = Array.map believe models.Latents }

    /// The models of what one call will return, in which scatter adds to the variance and is not an input.
    let ofOneCall (models: Models) : Models =
        let noisy (latent: Latent) =
            { latent with
                Scatter = None
                Noise = Process.scatter latent.Process.Data latent.Process.Shape }

        { models with Latents = Array.map noisy models.Latents }
