<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_li_wong" name="peaknorm Li-Wong invariant set" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Map each injection onto a baseline injection, through the features that keep their rank</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3435</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
{ peaknorm run li-wong
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    --params '$settings' --verbose
    -o out
    #if $save_model
        --save-model out/model.json
    #end if
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <expand macro="study_in"/>
        <expand macro="scale"/>
        <section name="method" title="Settings" expanded="true">
            <param argument="--logs" type="boolean" checked="false" label="Fit on logs" help="Fit the curves to logs, as when the original is given logs. The few largest peaks then weigh less."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--weak-tolerance" type="float" value="0.003" label="Rank tolerance of weak peaks" help="The limit on a weak peak's change of rank, as a share of the features. The first round allows ten times as much. Raise both tolerances if too few features are invariant.">
                <validator type="in_range" min="0" exclude_min="true" max="0.1" message="Give a number, above 0, at most 0.1."/>
            </param>
            <param argument="--strong-tolerance" type="float" value="0.007" label="Rank tolerance of strong peaks" help="The same limit for the strongest peaks.">
                <validator type="in_range" min="0" exclude_min="true" max="0.1" message="Give a number, above 0, at most 0.1."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: li-wong on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: li-wong on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: li-wong on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: li-wong on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: li-wong on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: li-wong on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_li_wong"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;li-wong&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;li-wong&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

A feature that has about the same rank in an injection as in the baseline injection is taken to be unchanged. A smoothing spline through these features serves as a calibration curve between the injection and the baseline, and every value is converted through it. The method is also called non-linear baseline normalization.

**Needs** only the peak table.

**Use it when** there are hundreds of features or more, and the detector's response is not linear.

**Avoid it when** the largest peaks are of interest. They keep their rank even when they change, and on intensities the spline passes through them, so their changes are erased. The baseline's own noise also enters every curve.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

The baseline `b` is the injection whose mean intensity is the median of all injections' means.
For an injection `y`, with `r` the ranks and `n` the size of the set, each round keeps the
features with

    |r(y) - r(b)| / n  <  low + (high - weak) * (r(y) + r(b)) / (2 n)

`low` and `high` start at ten times the two tolerances and shrink by 10% a round. The rounds end
when one drops 50 features or fewer. On the features that remain:

    f  = smoothing spline of y over b, with its penalty chosen by GCV
    y' = the inverse of f at y, interpolated linearly

A saved model keeps `b`.

### **Departures from the original**

- NOREVA and Kohl et al. apply `f` where its inverse is needed, so an injection that is twice as
  strong as the baseline comes out four times as strong. We invert it, so **the result is that
  of affy's `normalize.AffyBatch.invariantset`, and not NOREVA's**.
- Beyond the ends of the curve, affy gives all values the level of the nearer end. Here they get
  that end's factor, so that they keep their ratios.
- The spline's `spar` stays at -0.35 or more, where it almost interpolates. R searches on to
  -1.5, where rounding errors decide the choice.
- Missing values and zeros are left out. The baseline is chosen from the half of the injections
  that has the most values, and a curve is fitted to the features that both have.
- An injection is left unchanged, with a warning, if it shares fewer than 20 features with the
  baseline, or fewer than 5 are invariant.

### **Checked against**

`affy::normalize.invariantset` (1.76), inverted as affy does, on simulated data with ties and missing values: within 0.3% on intensities, and 0.01% on logs. On the lipids data of Fan et al. (268 x 1299), the median difference is 1e-5 and 99.9% are within 0.4%; 51 values in 15 injections differ by over 1%, at worst 2.4-fold. The 1.7% of its values that lie beyond the curve were not compared.
    ]]></help>
    <citations>
        <citation type="doi">10.1186/gb-2001-2-8-research0032</citation>
        <citation type="doi">10.1007/s11306-011-0350-z</citation>
        <citation type="doi">10.1038/s41596-021-00636-9</citation>
        <expand macro="citation"/>
    </citations>
</tool>
