<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_average_replicates" name="peaknorm Average technical replicates" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Combine the repeated injections of each sample into one column</description>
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
{ peaknorm run average-replicates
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
    --out-groups out/groups.tsv
    --out-replicate-rsd out/replicate_rsd.tsv
    --out-dropped-injections out/dropped_injections.tsv
    --out-combined-injections out/combined_injections.tsv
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
            <param argument="--statistic" type="select" label="Average" help="The mean, the median or the geometric mean of a group's intensities.">
                <option value="mean" selected="true">mean</option>
                <option value="median">median</option>
                <option value="geometric">geometric</option>
            </param>
            <param argument="--min-detected" type="float" value="0.0" label="Minimum share of replicates with a value" help="A feature that is detected in a smaller share of a group's injections is missing for that group. With 0, one value is enough; 0.6 asks for two of three.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--average-qcs" type="boolean" checked="false" label="Average the QCs too" help="Combine the pooled QCs by their replicate labels, and those without a label into one. No QC RSD can be computed afterwards."/>
            <param argument="--average-references" type="boolean" checked="false" label="Average reference materials too" help="Combine the injections of each reference material, such as NIST SRM 1950."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs replicates; can use pooled QCs, design. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="design"/>
            <expand macro="replicates"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--use-failed" type="boolean" checked="false" label="Use failed injections" help="Average failed injections too. Otherwise a failed injection is dropped if its replicate group has a usable one."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: average-replicates on ${on_string}"/>
        <data name="combined_injections_out" format="tabular" from_work_dir="out/combined_injections.tsv" label="combined injections: average-replicates on ${on_string}"/>
        <data name="dropped_injections_out" format="tabular" from_work_dir="out/dropped_injections.tsv" label="dropped injections: average-replicates on ${on_string}"/>
        <data name="replicate_rsd_out" format="tabular" from_work_dir="out/replicate_rsd.tsv" label="replicate rsd: average-replicates on ${on_string}"/>
        <data name="groups_out" format="tabular" from_work_dir="out/groups.tsv" label="groups: average-replicates on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: average-replicates on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: average-replicates on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: average-replicates on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: average-replicates on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="roles">
                <param name="replicates" value="7"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns min="2" max="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines min="2" max="139"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_average_replicates"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;average-replicates&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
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
            <section name="roles">
                <param name="replicates" value="7"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Repeated injections of one sample are not independent, and a test that counts them as samples gives p-values that are too small. Each replicate group becomes one column, under the first of its ids in sorted order; the table `combined_injections` lists its members. The sample table keeps what the members agree on, so the injection order of a group is empty.

**Needs** replicates; can use pooled QCs, design.

**Use it when** samples were injected or prepared more than once. Run it after drift and batch correction, which need each injection, and before imputation and statistics.

**Avoid it when** the label links different samples of one subject, such as time points. With `--design`, a replicate group whose members differ in the design is refused.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **groups**: The size and median RSD of each replicate group.
- **replicate rsd**: Each feature's RSD in each replicate group.
- **dropped injections**: Injections that were dropped, and why.
- **combined injections**: What each injection was combined into.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

Over the injections `j` of a group in which feature `i` is detected:

    y'[i] = mean(y[i, j]), median(y[i, j]) or exp(mean(ln y[i, j]))
    RSD[i] = sd(y[i, j]) / mean(y[i, j])

Declared logs are averaged as intensities, and come back as logs.

### **Departures from the original**

- QCs, reference materials, blanks and dilutions are not averaged, unless you ask for it for QCs
  or reference materials.
- Where a replicate was above the upper limit of quantification and holds no number, the group's
  value is missing, since the average of the others would be too low.

### **Checked against**

Each average and RSD worked by hand: within 1e-12.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s11306-018-1367-3</citation>
        <expand macro="citation"/>
    </citations>
</tool>
