/// Models an output that jumps as two smooth regimes, and a gate that says which one holds.
module RobustBO.Auto.Jump

open RobustBO.Numerics

/// The leave-one-out error, over the output's spread, below which one model is good enough.
[<Literal>]
let private Rough = 0.02

/// With fewer values than this, and three more for each input, any smooth function can pass for two smoother ones.
[<Literal>]
let private Fewest = 16

/// The log odds against a jump.
[<Literal>]
let private Penalty = 6.0

/// The same for each value, where the inputs are taken in their logarithms. There any sum of powers is nearly two planes with a soft
/// bend, and two models of it gain up to about this much; they would then be too sure of the bend.
[<Literal>]
let private BendPenalty = 1.25

/// The values on the near side, those beyond the jump, and which side each call is on.
let private divide (beyond: int[]) (training: TrainingSet) : TrainingSet[] =
    let series, isBeyond = training.Series, (set beyond).Contains

    [| Series.filter (isBeyond >> not) series
       { Series.filter isBeyond series with Role = Role.Beyond }
       { series with
           Role = Role.Gate
           Link = PassFail.link (-1.0, 1.0)
           Values = series.Calls |> Array.map (fun call -> if isBeyond call then 1.0 else -1.0) } |]
    |> Array.map (fun series -> { training with Series = series })

/// The calls beyond the jump: those that were, and the new ones whose value and place make that likelier.
let private assign (training: TrainingSet) (fits: Fit[]) : int[] =
    let series, gate = training.Series, fits[2]

    let known =
        { training with
            Series = Series.filter (Set.ofArray (Array.truncate gate.Size series.Calls)).Contains series }

    let parts = divide gate.Beyond known
    let processes = lazy (Array.map2 Fit.posterior parts fits)

    let predict (k: int) (call: int) =
        (Fit.forecast training.Region fits[k] processes.Value[k] [| training.Calls[call].Inputs |])[0]

    // Student's tails, since either side's variance may be too small.
    let logDensity (k: int) (call: int, value: float) =
        let encoding, (mean, sd) = Series.encoding fits[k].Warp parts[k].Series, predict k call
        let error = (Encoding.encode encoding value - mean) / sd
        let density = -2.5 * log (1.0 + error * error / 4.0) - log (sd * encoding.Spread) + Warp.logSlope encoding.Warp value
        if System.Double.IsNaN density then -infinity else density

    let isBeyond (call: int, _ as fresh) =
        let mean, sd = predict 2 call
        logDensity 1 fresh + max -6.0 (Normal.logCdf (mean / sd)) > logDensity 0 fresh + max -6.0 (Normal.logCdf (-mean / sd))

    Array.zip series.Calls series.Values
    |> Array.skip gate.Size
    |> Array.filter isBeyond
    |> Array.map fst
    |> Array.append gate.Beyond

/// Whether earlier fits of a jump can still be conditioned on these values, which may have been corrected since.
let private areUsable (training: TrainingSet) (fits: Fit[]) : bool =
    fits.Length = 3
    && fits[2].Size <= training.Series.Calls.Length
    && (let known = Array.truncate fits[2].Size training.Series.Calls
        let parts = divide fits[2].Beyond { training with Series = Series.filter (Set.ofArray known).Contains training.Series }

        Array.forall2
            (fun (part: TrainingSet) (fit: Fit) -> part.Series.Calls.Length = fit.Size && Fit.admits part fit.Warp)
            parts
            fits)

let private isRough (training: TrainingSet) (fit: Fit) : bool =
    let gp = Fit.posterior training fit
    let errors = Array.map2 (/) gp.Weights (Process.precisions gp)
    Lanes.inner errors errors > Rough * Rough * float errors.Length

/// The latents are the near side, the side beyond, and the gate, which is above 0 beyond the jump.
let model (near: Encoding) (beyond: Encoding) : OutputModel =
    let outputs (across: bool) (latents: float[][]) =
        latents[2]
        |> Array.mapi (fun j gate ->
            if gate > 0.0 <> across then
                Encoding.decode beyond (latents[1][j])
            else
                Encoding.decode near (latents[0][j]))

    let nearer (value: float) (depth: float) =
        if value <= 0.0 then max value -depth else min value depth

    { Predict = outputs false
      Sloped = fun latents given -> PassFail.sloped nearer latents[2] (given (outputs true latents))
      Informs =
        fun k at succeeds ->
            if k = 2 then
                PassFail.informs (at 2)
            else
                Array.map (PassFail.below >> fun p -> if k = 0 then p else 1.0 - p) (at 2) |> Array.map2 (*) succeeds.Value
      IsContinuous = false
      Warnings =
        fun k scatters ->
            if k = 2 then
                [ "has a jump or a sharp bend, and each side of it has a model of its own." ]
            else
                (Smooth.model near).Warnings k (scatters && k = 0) }

/// A jump is recognised by three fits that explain the values far better than one.
let private tryFit (data: OutputData) : FittedOutput option =
    let settings, previous, (training, _) = data.Settings, data.Previous, data.Subset Link.direct
    let series = training.Series
    let beyond = if areUsable training previous then Some(assign training previous) else None

    let marked (beyond: int[]) (parts: TrainingSet[]) (fits: Fit[]) =
        model (Series.encoding fits[0].Warp parts[0].Series) (Series.encoding fits[1].Warp parts[1].Series),
        Array.zip3 parts (Array.updateAt 2 { fits[2] with Beyond = beyond } fits) (Array.create 3 None)

    // A surprise on either side may be a value on the wrong side, so the sides are then sought again.
    let kept =
        beyond
        |> Option.map (fun beyond -> beyond, divide beyond training)
        |> Option.filter (fun (_, parts) ->
            Fit.stands parts[2] previous[2]
            && Array.forall2 (fun part fit -> not (Fit.isSurprised part fit)) parts[..1] previous[..1])

    match kept with
    | Some(beyond, parts) ->
        Array.map2
            (fun part fit ->
                if Fit.stands part fit then
                    Fit.refresh part fit
                else
                    fst (Fit.choose settings part (Some fit)))
            parts
            previous
        |> marked beyond parts
        |> Some
    | None ->
        let single, density = data.Baseline.Value
        let trusted, n = Screening.without single.Suspects training, series.Values.Length

        let split (density: float) =
            // On a linear scale, inputs that span decades crowd into one corner, where no edge can be told.
            let logs = single.Logs && Region.spansDecades training.Region
            let scaled, penalty = Fit.data training (logs, Warp.linear), Penalty + (if logs then BendPenalty * float n else 0.0)

            beyond
            |> Option.map (fun calls -> series.Calls |> Array.map (fun call -> Array.contains call calls))
            |> Split.find (Settings.random settings "split" n) scaled
            |> Option.bind (fun sides ->
                let beyond = Array.zip series.Calls sides |> Array.filter snd |> Array.map fst
                let parts = divide beyond training
                let fits, densities = parts |> Array.map (fun part -> Fit.choose settings part None) |> Array.unzip
                // A side that is one value has no density to compare.
                let isFair = parts[..1] |> Array.forall (fun part -> not (Series.isConstant part.Series))

                if isFair && Array.sum densities > density + penalty then
                    Some(marked beyond parts fits)
                else
                    None)

        density
        |> Option.filter (fun _ -> Settings.has Part.Jumps settings)
        |> Option.filter (fun _ -> n >= Fewest + 3 * training.Region.Lows.Length)
        |> Option.filter (fun _ -> beyond.IsSome || isRough trusted single || single.Suspects.Length > 1)
        |> Option.bind split

let private forecast (own: Forecast[]) : Forecast option =
    let isBeyond = own |> Array.exists (fun gate -> gate.Role = Role.Gate && gate.Middle > 0.0)
    own |> Array.tryFind (fun side -> isBeyond && side.Role = Role.Beyond)

let kind: OutputKind = { TryFit = tryFit; Forecast = forecast }
