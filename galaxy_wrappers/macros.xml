<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<macros>
    <token name="@TOOL_VERSION@">0.2.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">25.1</token>
    <token name="@AT;">@</token>
    <xml name="topics">
        <edam_topics>
            <edam_topic>topic_3172</edam_topic>
            <edam_topic>topic_0153</edam_topic>
        </edam_topics>
    </xml>
    <xml name="requirements">
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">peaknorm</requirement>
            <yield/>
        </requirements>
        <version_command>peaknorm --version</version_command>
    </xml>
    <xml name="citation">
        <citation type="bibtex"><![CDATA[
@misc{peaknorm,
    author = {{The peaknorm developers}},
    title = {peaknorm: remove unwanted variation from peak tables},
    note = {Software, version @TOOL_VERSION@}
}
        ]]></citation>
    </xml>
    <xml name="study_in">
        <param name="dataMatrix" type="data" format="data" label="Peak table (dataMatrix)" help="W4M's data matrix, or one file as your peak picker wrote it."/>
        <param name="sampleMetadata" argument="--samples" type="data" format="tabular,tsv,csv" optional="true" label="Sample table (sampleMetadata)" help="A row for each injection, with its type, batch and order. Leave it out only if the peak table holds these itself."/>
        <param name="variableMetadata" argument="--features" type="data" format="tabular,tsv,csv" optional="true" label="Feature table (variableMetadata)" help="A row for each feature. It marks standards and controls, and is carried on."/>
        <param name="provenance" type="data" format="json" optional="true" label="Provenance of the step before" help="If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs."/>
    </xml>
    <xml name="file_format">
        <param argument="--file-format" type="text" optional="true" label="File format" help="Recognised by content unless given: table, mzmine, msdial, xcms, progenesis, compound-discoverer, skyline, elmaven, openms, serrf, mztab-m, mwtab, maf, or a plugin's.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="layout">
        <param argument="--layout" type="select" optional="true" label="Layout of a plain table" help="Which way up the table is, if its ids and headings do not show it.">
            <option value="features-in-rows">features-in-rows</option>
            <option value="samples-in-rows">samples-in-rows</option>
        </param>
    </xml>
    <xml name="sheet">
        <param argument="--sheet" type="text" optional="true" label="Sheet of a workbook" help="The name or number of the sheet that holds the peak table.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="quantity">
        <param argument="--quantity" type="text" optional="true" label="Quantity to read" help="Where an export holds several, such as area and height. The choices are printed on reading.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="decimal">
        <param argument="--decimal" type="select" optional="true" label="Decimal mark" help="Needed only if every number could be read both ways, as 1,234 can.">
            <option value="point">point</option>
            <option value="comma">comma</option>
        </param>
    </xml>
    <xml name="encoding">
        <param argument="--encoding" type="text" optional="true" label="Text encoding" help="For text that is not Unicode, such as cp1250 or shift_jis. Otherwise cp1252.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="output_format">
        <param argument="--output-format" type="select" label="Output format" help="Three W4M tables, one workbook, Parquet tables, or a CSV for MetaboAnalyst.">
            <option value="w4m" selected="true">w4m</option>
            <option value="xlsx">xlsx</option>
            <option value="parquet">parquet</option>
            <option value="metaboanalyst">metaboanalyst</option>
        </param>
    </xml>
    <xml name="safe_names">
        <param argument="--safe-names" type="boolean" checked="false" label="Make names safe for R" help="Rewrite ids as R's make.names does, and replace quotes and # in the metadata, which W4M's tools misread. The original ids are kept in a column."/>
    </xml>
    <xml name="type_column">
        <param argument="--type-column" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Sample type column" help="Says which injections are pools, blanks and samples. Found if named sampleType. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="type_column_by_name">
        <param argument="--type-column" type="text" optional="true" label="Sample type column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="qc_label">
        <param argument="--qc-label" type="text" area="true" optional="true" label="Label of the pools" help="How the sample type column names pooled QCs, if not pool or QC. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="blank_label">
        <param argument="--blank-label" type="text" area="true" optional="true" label="Label of the blanks" help="How the sample type column names blanks, if not blank. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="keep_failed_pools">
        <param argument="--keep-failed-pools" type="boolean" checked="false" label="Fit on failed pools too" help="Without this, a pool whose whole signal is over 3-fold off its neighbours is named and left out of the fit."/>
    </xml>
    <xml name="batch">
        <param argument="--batch" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Batch column" help="The batch or plate of each injection. Found if named batch. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="batch_by_name">
        <param argument="--batch" type="text" optional="true" label="Batch column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="order">
        <param argument="--order" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Injection order column" help="A number, or a date and time. Found if named injectionOrder. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="order_by_name">
        <param argument="--order" type="text" optional="true" label="Injection order column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="design">
        <param argument="--design" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Biological design columns" help="The groups or quantities under study, such as class or age. Never guessed. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="design_by_name">
        <param argument="--design" type="text" area="true" optional="true" label="Biological design columns" help="As in the header of the sampleMetadata. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="categorical">
        <param argument="--categorical" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Design columns whose numbers are group codes" help="Without this, a design column of numbers is taken as a quantity. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="categorical_by_name">
        <param argument="--categorical" type="text" area="true" optional="true" label="Design columns whose numbers are group codes" help="As in the header of the sampleMetadata. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="replicates">
        <param argument="--replicates" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Replicate column" help="Injections of one material share a value here. Found if named specimen. Columns are listed once a sample table is chosen."/>
    </xml>
    <xml name="replicates_by_name">
        <param argument="--replicates" type="text" optional="true" label="Replicate column" help="As in the header of the sampleMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="standards">
        <param argument="--standards" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Internal standards" help="A feature column of 1 and 0, or the ids of the standards. Found if the column is named internalStandard. Columns are listed once a feature table is chosen. Ids are typed in the section below."/>
    </xml>
    <xml name="standards_by_name">
        <param argument="--standards" type="text" area="true" optional="true" label="Internal standards" help="The name of a column of 1 and 0, or the features' ids. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="controls">
        <param argument="--controls" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Negative control features" help="Features that the biology does not affect: a feature column of 1 and 0, or their ids. Found if the column is named control. Columns are listed once a feature table is chosen. Ids are typed in the section below."/>
    </xml>
    <xml name="controls_by_name">
        <param argument="--controls" type="text" area="true" optional="true" label="Negative control features" help="The name of a column of 1 and 0, or the features' ids. One on each line.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="retention">
        <param argument="--retention" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Retention column" help="Retention index or time of each feature. Found if named retentionIndex or rt. Columns are listed once a feature table is chosen."/>
    </xml>
    <xml name="retention_by_name">
        <param argument="--retention" type="text" optional="true" label="Retention column" help="As in the header of the variableMetadata.">
            <sanitizer sanitize="false"/>
        </param>
    </xml>
    <xml name="scale">
        <param argument="--scale" type="select" optional="true" label="Scale of the input" help="Declare values that are already logged; they come back on that scale. Intensities are assumed, unless the provenance of an earlier step says otherwise.">
            <option value="intensity">intensity</option>
            <option value="log2">log2</option>
            <option value="ln">ln</option>
            <option value="log10">log10</option>
        </param>
    </xml>
    <xml name="negatives">
        <param argument="--negatives" type="select" label="Negative intensities" help="Refuse them, or set them to zero (not detected), as after a blank subtraction.">
            <option value="refuse" selected="true">refuse</option>
            <option value="zero">zero</option>
        </param>
    </xml>
    <xml name="seed">
        <param argument="--seed" type="integer" value="0" label="Random seed" help="The same input and seed give the same output.">
            <validator type="in_range" min="0" max="4294967295" message="Give a whole number, at least 0, at most 4294967295."/>
        </param>
    </xml>
</macros>
