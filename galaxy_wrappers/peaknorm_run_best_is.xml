<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_best_is" name="peaknorm Best-matched internal standard" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each feature by the internal standard that most lowers its RSD in the pooled QCs, if any</description>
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
{ peaknorm run best-is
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
    --out-matches out/matches.tsv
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
            <param argument="--min-improvement" type="float" value="0.0" label="Minimum improvement" help="Use a standard only if it lowers the QCs' RSD by more than this share, such as 0.4. With few QCs and many standards, a small gain is often chance.">
                <validator type="in_range" min="0" max="1" exclude_max="true" message="Give a number, at least 0, below 1."/>
            </param>
            <param argument="--min-rsd" type="float" value="0.0" label="Minimum QC RSD" help="Use a standard only for features whose QC RSD is above this, such as 0.1 for 10%. The authors use 0.1, with a minimum improvement of 0.4.">
                <validator type="in_range" min="0" message="Give a number, at least 0."/>
            </param>
            <param argument="--drop-standards" type="boolean" checked="false" label="Drop the internal standards" help="Leave the internal standards out of the result. Otherwise they stay, unchanged."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs internal standards, pooled QCs; can use batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Ignore outlying QC values when choosing the standard."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: best-is on ${on_string}"/>
        <data name="matches_out" format="tabular" from_work_dir="out/matches.tsv" label="matches: best-is on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: best-is on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: best-is on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: best-is on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: best-is on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: best-is on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="min_improvement" value="0.1"/>
            </section>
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
                    <has_text text="status_best_is"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;best-is&quot;"/>
                    <has_text text="&quot;min_improvement&quot;: 0.1"/>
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
                    <has_text text="&quot;best-is&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="min_improvement" value="0.1"/>
            </section>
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

Every standard is tried on every feature. The pooled QCs are all the same material, so the standard that makes them agree best is the one that shares the feature's error. A feature that no standard improves stays as it is. Because the standard was chosen on the QCs, their RSD afterwards is too optimistic.

**Needs** internal standards, pooled QCs; can use batches.

**Use it when** there are several standards and 10 or more QCs, and most features have no labelled form.

**Avoid it when** there are few QCs, since one of many standards will then fit by chance.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **matches**: The standard of each feature, and its QCs' RSD before and after.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature `y`, over all the study's QCs, with `RSD = SD / mean`:

    S     = the standard with the least RSD(y / S)
    y'[i] = y[i] * median(S) / S[i]     if RSD(y / S) < (1 - min_improvement) * RSD(y)
                                        and RSD(y) > min_rsd

A saved model keeps each feature's standard and `median(S)`, and needs no further QCs.

### **Departures from the original**

- By default any improvement counts. The authors ask for a gain of 40%, and a QC RSD above 10%
  before it: give `--min-improvement 0.4 --min-rsd 0.1` for their rule. Of the 259 lipids of Fan
  et al., the default divides 257 by a standard, and their rule 155.
- A standard must be measured in most of the QCs to be tried.
- Values over 3-fold and 5 robust SDs from their batch's QC median do not enter the choice.
- Where the standard is missing from an injection, the mean log deviation of the other standards
  is used instead. With no standard at all, the injection is unchanged. Both are reported.

### **Checked against**

A simulation in which each feature follows one of three standards, or none: all are matched. With the authors' thresholds, as many of the 259 lipids of Fan et al. get a standard as by their own rule: 155.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/acs.analchem.7b04400</citation>
        <expand macro="citation"/>
    </citations>
</tool>
