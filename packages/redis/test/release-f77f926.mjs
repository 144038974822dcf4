// @heapworks/redis as commit f77f926 released it, with its scripts, bundled by esbuild. Never regenerate it.
function hasCode(error,code){let{code:own,message}=Object(error);return own===void 0?typeof message=="string"&&message.endsWith(` [${code}]`):own===code}function codedError(code,call,problem){
let type=/INVALID/.test(code)?TypeError:/FULL|LARGE|MEMORY/.test(code)?RangeError:Error;return Object.assign(type(`${call}: ${problem} [${code}]`),{code})}function show(value){return Object(value)===value?`[${typeof value}]`:typeof value=="string"?`"${value.slice(0,40)}"`:String(value)+(typeof value=="bigint"?"n":"")}function refuse(call,name,needed,value,code="\
ERR_INVALID_ARGUMENT"){throw codedError(code,call,`${name} must be ${needed}, not ${show(value)}`)}var MAX_SIZE=16777216;function checkOptions(call,options,known){(!options||typeof options!="object")&&refuse(call,"options","an object",options),Symbol.iterator in options&&!Array.isArray(options)&&
refuse(call,"options","a plain object (add items afterwards)",options);for(let name in options)known.includes(name)||refuse(call,"an option",known.join(" or "),name)}function checkCount(call,name,value,min=0,max=MAX_SIZE){
return Number.isInteger(value)&&value>=min||refuse(call,name,`an integer from ${min}`,value),value>max&&refuse(call,name,`at most ${max}`,value,"ERR_TOO_LARGE"),value}function checkFunction(call,name,value){typeof value!="function"&&refuse(call,name,"a function",value)}function signOf(call,order="min"){return order==="min"?1:order==="max"?-1:refuse(call,"order",'"min" or "max"',order)}function checkPriority(call,priority){(typeof priority!=
"number"||priority!==priority)&&refusePriority(call,priority)}function refusePriority(call,priority){refuse(call,"priority","a number other than NaN",priority,"ERR_INVALI\
D_PRIORITY")}function checkGlobal(call,name,mend){if(!globalThis[name])throw codedError("ERR_UNSUPPORTED",call,`this host has no ${name}; ${mend}`)}function randomSeed(){return globalThis.
crypto?.getRandomValues?.(new Int32Array(1))[0]??Math.random()*2**32|0}function hostTime(){return globalThis.performance?.now?.()??Date.now()}var Encoder=class{store(target,at){
let{words,wordCount}=this;if(wordCount>64)target.set(words.subarray(0,wordCount),at);else for(let i=0;i<wordCount;i++)target[at+i]=words[i]}matches(source,at){let{words,wordCount}=this;
for(let i=0;i<wordCount;i++)if(source[at+i]!==words[i])return!1;return!0}save(){return this.words.slice(0,this.wordCount)}hash(seed){return hashWords(this.words,0,this.wordCount,
seed)}};function mix(word){return word=Math.imul(word^word>>>16,2146121005),word=Math.imul(word^word>>>15,2221713035),word^word>>>16}function hashWords(words,at,count,seed){let hash=seed;for(let i=0;i<count;i++)hash=mix(hash^words[at+i]);return hash}function sizedWords(bytes){return 1+(bytes+3>>>2)}var SizedEncoder=class extends Encoder{constructor(maxBytes){
super(),this.words=new Int32Array(64),this.fixedWords=0,this.bytes=new Uint8Array(this.words.buffer,4),this.maxBytes=maxBytes}get wordCount(){return sizedWords(this.words[0])}load(source,at,length=source[at]){
let count=sizedWords(length);this.reserve(length);let{words}=this;if(count>64)words.set(source.subarray(at,at+count));else for(let i=1;i<count;i++)words[i]=source[at+i];words[0]=
length}reserve(length){length+3<=this.bytes.length||(this.words=new Int32Array(sizedWords(Math.max(length+3,2*this.bytes.length))),this.bytes=new Uint8Array(this.words.buffer,
4))}checkLength(call,length){if(length<=this.maxBytes)return;let problem=`the value takes at least ${length} bytes, and the limit is ${this.maxBytes}`;throw codedError("E\
RR_TOO_LARGE",call,`${problem}; raise the limit in create or open`)}finish(call,length){this.checkLength(call,length);let{bytes}=this;bytes[length]=0,bytes[length+1]=0,bytes[length+
2]=0,this.words[0]=length}},CodecEncoder=class extends SizedEncoder{constructor(maxBytes,codec){super(maxBytes),this.codec=codec}encode(call,value){let bytes=this.codec.encode(
value);bytes?.[Symbol.toStringTag]!=="Uint8Array"&&refuse(call,`a value as ${this.codec.name}`,"a Uint8Array",bytes);let{length}=bytes;this.checkLength(call,length),this.
reserve(length),this.bytes.set(bytes),this.finish(call,length)}decode(call){let bytes=this.bytes.slice(0,this.words[0]);try{return this.codec.decode(bytes)}catch(cause){let problem=`${this.
codec.name} could not decode a value (${cause}); its bytes are in this error's bytes`;throw Object.assign(codedError("ERR_INVALID_ARGUMENT",call,problem),{cause,bytes})}}},
BYTES_AS_THEY_ARE={name:"bytes",encode:bytes=>bytes,decode:bytes=>bytes},Int32Encoder=class extends Encoder{constructor(){super(...arguments),this.words=new Int32Array(1),
this.fixedWords=1}get wordCount(){return 1}check(call,value){(typeof value!="number"||(value|0)!==value)&&refuse(call,"an int32","an integer of 32 bits",value)}viewOf(words){
return words}encode(call,value){this.check(call,value),this.words[0]=value}decode(){return this.words[0]}load(source,at){this.words[0]=source[at]}store(target,at){target[at]=
this.words[0]}hash(seed){return mix(seed^this.words[0])}},TwoWordEncoder=class extends Encoder{constructor(){super(...arguments),this.words=new Int32Array(new ArrayBuffer(
8)),this.fixedWords=2}get wordCount(){return 2}load(source,at){this.words[0]=source[at],this.words[1]=source[at+1]}store(target,at){target[at]=this.words[0],target[at+1]=
this.words[1]}},Float64Encoder=class extends TwoWordEncoder{constructor(){super(...arguments),this.value=new Float64Array(this.words.buffer)}check(call,value){typeof value!=
"number"&&refuse(call,"a float64","a number",value)}viewOf(words){return new Float64Array(words.buffer,words.byteOffset,words.length>>1)}encode(call,value){this.check(call,
value),value===value?this.value[0]=value:this.words.fill(2146959360)}decode(){return this.value[0]}},BigInt64Encoder=class extends TwoWordEncoder{constructor(){super(...arguments),
this.value=new BigInt64Array(this.words.buffer)}encode(call,value){(typeof value!="bigint"||BigInt.asIntN(64,value)!==value)&&refuse(call,"a bigint64","a bigint of 64 bit\
s",value),this.value[0]=value}decode(){return this.value[0]}};function utf8(){try{let native={encoder:new TextEncoder,decoder:new TextDecoder("utf-8",{ignoreBOM:!0})},[probe,
bytes]=["\uFEFF\u{1F600}",new Uint8Array(7)];if(native.encoder.encodeInto(probe,bytes).written===7&&native.decoder.decode(bytes)===probe)return native}catch{}return{encoder:{
encodeInto},decoder:{decode}}}function encodeInto(text,bytes){let written=0;for(let character of text){let point=character.codePointAt(0),following=+(point>=128)+ +(point>=
2048)+ +(point>=65536);bytes[written++]=following===0?point:3968>>following|point>>6*following;for(let shift=6*following-6;shift>=0;shift-=6)bytes[written++]=128|point>>shift&
63}return{written}}function decode(bytes){let text="";for(let at=0;at<bytes.length;){let leadingOnes=Math.clz32(~bytes[at]<<24),point=bytes[at++]&127>>leadingOnes;for(let left=leadingOnes-
1;left>0;left--)point=point<<6|bytes[at++]&63;text+=String.fromCodePoint(point)}return text}var SHORT_TEXT=48,UTF16_MARK=255,LONE_SURROGATE=/\p{Surrogate}/u,TextStager=class extends SizedEncoder{constructor(){
super(...arguments),this.utf8=utf8()}encodeText(call,text){let{length}=text;this.checkLength(call,length),this.reserve(3*length+2);let{bytes}=this;if(length<=SHORT_TEXT){
let bits=0;for(let i=0;i<length;i++){let unit=text.charCodeAt(i);bytes[i]=unit,bits|=unit}if(bits<128){this.finish(call,length);return}}let{written}=this.utf8.encoder.encodeInto(
text,bytes);this.finish(call,written>length&&LONE_SURROGATE.test(text)?this.writeUtf16(text):written)}decodeText(){let length=this.words[0];return length===0||this.bytes[0]!==
UTF16_MARK?this.utf8.decoder.decode(this.bytes.subarray(0,length)):Array.from(this.utf16Units(length/2-1),unit=>String.fromCharCode(unit)).join("")}writeUtf16(text){let units=this.
utf16Units(text.length);this.bytes.set([UTF16_MARK,0]);for(let i=0;i<text.length;i++)units[i]=text.charCodeAt(i);return 2+units.byteLength}utf16Units(count){return new Uint16Array(
this.bytes.buffer,this.bytes.byteOffset+2,count)}},StringEncoder=class extends TextStager{encode(call,value){typeof value!="string"&&refuse(call,"a value of type string",
"a string",value),this.encodeText(call,value)}decode(){return this.decodeText()}},JsonEncoder=class extends TextStager{encode(call,value){let text;try{text=JSON.stringify(
value)}catch(cause){throw Object.assign(codedError("ERR_INVALID_ARGUMENT",call,`the value is not JSON (${cause}); use a codec`),{cause})}this.encodeText(call,text??refuse(
call,"a value of type json","something that JSON can write",value))}decode(){return JSON.parse(this.decodeText())}},BUILT_IN={int32:()=>new Int32Encoder,float64:()=>new Float64Encoder,
bigint64:()=>(checkGlobal("bigint64","BigInt64Array","choose another type"),new BigInt64Encoder),string:maxBytes=>new StringEncoder(maxBytes),bytes:maxBytes=>new CodecEncoder(
maxBytes,BYTES_AS_THEY_ARE),json:maxBytes=>new JsonEncoder(maxBytes)};function isCodec(type){let{name,encode,decode:decode2}=Object(type);return typeof name=="string"&&typeof encode==
"function"&&typeof decode2=="function"}var CODEC_TYPE_PREFIX="the codec ";function typeName(call,option,type){if(typeof type=="string"&&Object.hasOwn(BUILT_IN,type))return type;
if(isCodec(type))return CODEC_TYPE_PREFIX+type.name;refuse(call,option,`${Object.keys(BUILT_IN).join(", ")} or { name, encode, decode }`,type)}function encoderFor(call,option,stored,given,maxBytes){
if(given===void 0?!Object.hasOwn(BUILT_IN,stored):typeName(call,option,given)!==stored)throw codedError("ERR_INVALID_BUFFER",call,`the buffer was made with ${stored}; pas\
s that as ${option}`);return isCodec(given)?new CodecEncoder(maxBytes,given):BUILT_IN[stored](maxBytes)}var watchers;function reasonOf(signal){return signal.reason!==void 0?
signal.reason:Object.assign(new Error("The operation was aborted"),{name:"AbortError"})}function watchAbort(signal,onAbort){watchers??=new WeakMap;let group=watchers.get(
signal)??newWatchers();return group.size===0&&(watchers.set(signal,group),signal.addEventListener("abort",group.listener)),group.add(onAbort),()=>{group.delete(onAbort)&&
group.size===0&&signal.removeEventListener("abort",group.listener)}}function newWatchers(){let group=new Set;return Object.assign(group,{listener:()=>{for(let each of[...group])
group.has(each)&&each()}})}var WAIT_OPTIONS=["signal","timeout"];function checkDuration(call,name,value){typeof value=="number"&&value>=0||refuse(call,name,"a number of milliseconds from 0",value)}
function checkTimerOption(call,name,value=1/0){checkDuration(call,name,value),value<1/0&&checkGlobal(call,"setTimeout",`drop the ${name}`)}function checkWaitOptions(call,options,known){
if(options===void 0)return;checkOptions(call,options,known);let{signal,timeout=0}=options;if(checkDuration(call,"timeout",timeout),signal!==void 0&&!signal?.addEventListener&&
refuse(call,"signal","an AbortSignal",signal),signal?.aborted)throw reasonOf(signal)}function checkValuesOptions(options={}){checkOptions("values",options,["signal"]);let{
signal}=options;return signal?.aborted||checkWaitOptions("values",{signal},WAIT_OPTIONS),signal}function timeoutError(call,timeout){return codedError("ERR_TIMEOUT",call,`\
still waiting after ${timeout} ms, and nothing was changed; try again`)}var NOT_YET=Symbol.for("heapworks.notYet");var LONGEST_TIMER=2147483647;function startTimer(milliseconds,fire){let timer,wait=left=>{timer=left>LONGEST_TIMER?setTimeout(()=>wait(left-LONGEST_TIMER),LONGEST_TIMER):
setTimeout(fire,left)};return milliseconds<1/0&&wait(milliseconds),()=>timer!==void 0&&clearTimeout(timer)}function closedError(call){return codedError("ERR_CLOSED",call,"the queue is closed; consume it with process or for await, or use another")}var ERROR_TEXT_BYTES=1024;function errorToText(error){
let head='["Error"]',message="the error could not be read";try{let{name="Error",code,message:own=error}=Object(error),codes=typeof code=="string"?[code.slice(0,80)]:Number.
isFinite(code)?[code]:[];head=JSON.stringify([String(name).slice(0,80),...codes]),message=String(own)}catch{}let text="",bytes=0;for(let character of`${head}
${message.slice(0,ERROR_TEXT_BYTES)}`){if(bytes+=character.length>1?4:character<"\x80"?1:character<"\u0800"?2:3,bytes>ERROR_TEXT_BYTES)break;text+=character}return text}function errorFromText(text){
let end=text.indexOf(`
`),[name,code]=JSON.parse(text.slice(0,end));return Object.assign(new Error(text.slice(end+1)),{name},code===void 0?{}:{code})}var LazyContext=class{#controller;#aborted;static abort(context,reason){
context.#aborted={reason},context.#controller?.abort(reason)}get signal(){return this.#controller??=new AbortController,this.#aborted&&this.#controller.abort(this.#aborted.
reason),this.#controller.signal}};function jobTimeoutError(call,jobTimeout){return codedError("ERR_TIMEOUT",call,`the job took over ${jobTimeout} ms and was given up; rai\
se jobTimeout`)}var LIMIT=Symbol.for("heapworks.limit"),SLICE_MS=10,LONGEST_STRIDE=32,TimeSlice=class{#timer;#clearTimer;#resume;#startedAt=0;#readAt=0;#stride=1;#untilReading=0;step(){
return--this.#untilReading<=0&&this.isUsedUp()}isUsedUp(){let now=hostTime(),wasQuick=now-this.#readAt<1;return this.#readAt=now,this.#timer?(this.#untilReading=this.#stride=
wasQuick?Math.min(2*this.#stride,LONGEST_STRIDE):1,now-this.#startedAt>=SLICE_MS):this.#begin(now)}yieldThen(resume){let{MessageChannel}=globalThis;if(this.#resume=resume,
Object(this.#timer)._onImmediate||!MessageChannel)return;let{port1,port2}=new MessageChannel;port1.onmessage=()=>{port1.close(),this.#resume===resume&&this.end()},port2.postMessage(
0)}end(){let resume=this.#resume;this.#clearTimer?.call(globalThis,this.#timer),this.#timer=this.#clearTimer=this.#resume=void 0,this.#untilReading=0,resume?.()}#begin(now){
let host=globalThis,start=host.setImmediate??host.setTimeout;return start&&!("_isMockFunction"in start||"clock"in start||"clock"in Object(host.setTimeout))&&(this.#timer=
start(()=>this.end()),this.#clearTimer=host.setImmediate?host.clearImmediate:host.clearTimeout,this.#startedAt=now),!1}},JobLoop=class{#source;#fn;#concurrency;#signal;#onError;#slice=new TimeSlice;#settle;#running=0;#isWaiting=!1;#isOver=!1;#firstFailure;constructor(source,fn,concurrency,options){
this.#source=source,this.#fn=fn,this.#concurrency=concurrency,this.#signal=options.signal,this.#onError=options.onError}run(){return new Promise((resolve,reject)=>{let signal=this.#signal,
unwatch=signal&&watchAbort(signal,()=>this.#stop({error:reasonOf(signal)})),settle=failure=>{unwatch?.(),this.#slice.end(),failure?reject(failure.error):resolve()};this.#settle=
settle,Promise.resolve().then(()=>this.#advance())})}#stop(failure){this.#firstFailure??=failure,this.#isOver=!0,this.#source.stop()}#advance(){for(;!this.#isOver&&!this.#isWaiting&&
this.#running<this.#concurrency;)try{if(this.#signal?.aborted)throw reasonOf(this.#signal);let isUsedUp=this.#slice.step(),job=isUsedUp?NOT_YET:this.#source.tryTake();typeof job==
"symbol"&&job===NOT_YET?this.#wait(isUsedUp):this.#start(job)}catch(error){this.#stop({error})}this.#isOver&&!this.#isWaiting&&this.#running===0&&this.#settle(this.#firstFailure)}#wait(isUsedUp){
let waiting=isUsedUp?this.#yieldWith([]):this.#source.take(this.#concurrency-this.#running);this.#isWaiting=!0,waiting.then(jobs=>jobs?this.#startAll(jobs):this.#endWait(
void 0),error=>this.#endWait({error})),this.#isOver&&this.#source.stop()}#endWait(failure){this.#stop(failure),this.#startAll([])}#startAll(jobs){for(let index=0;index<jobs.
length;index++){if(jobs.length>1&&this.#slice.isUsedUp()){this.#yieldWith(jobs.slice(index)).then(rest=>this.#startAll(rest));return}this.#start(jobs[index])}this.#isWaiting=
!1,this.#advance()}#yieldWith(jobs){return new Promise(resolve=>this.#slice.yieldThen(()=>resolve(jobs)))}#start(job){let fn=this.#fn;this.#running++,this.#source.starting?.();
try{let result=fn(this.#source.itemOf(job));if(!isThenable(result)){this.#finish(job,void 0);return}Promise.resolve(result).then(()=>{this.#finish(job,void 0),this.#advance()},
error=>this.#failed(job,error))}catch(error){this.#failed(job,error)}}async#failed(job,error){let onError=this.#onError;try{if(!onError)throw error;await onError(error,this.#source.
itemOf(job))}catch(reason){this.#stop({error:reason}),await void 0}this.#finish(job,{error}),this.#advance()}#finish(job,failure){this.#running--,this.#source.finish(job,
failure)}};function isThenable(value){return typeof value?.then=="function"}function withJobTimeout(fn,jobTimeout){return item=>{let context=new LazyContext,giveUp,stopTimer=startTimer(
jobTimeout,()=>{let error=jobTimeoutError("process",jobTimeout);giveUp(error),LazyContext.abort(context,error)}),timedOut=new Promise((_,reject)=>{giveUp=reject});try{return Promise.
race([timedOut,fn(item,context)]).finally(stopTimer)}catch(error){throw stopTimer(),error}}}function checkConcurrency(call,concurrency){return concurrency===1/0?concurrency:
checkCount(call,"concurrency",concurrency,1,1/0)}function processJobs(source,fn,options={}){try{checkFunction("process","fn",fn);let{limiter,concurrency=limiter?1/0:1,jobTimeout,
onError}=Object(options);return checkConcurrency("process",concurrency),checkTimerOption("process","jobTimeout",jobTimeout),limiter!==void 0&&!limiter?.[LIMIT]&&refuse("p\
rocess","limiter","a Limiter",limiter),onError!==void 0&&checkFunction("process","onError",onError),checkWaitOptions("process",options,["concurrency","limiter","jobTimeou\
t","signal","onError"]),new JobLoop(limiter?limiter[LIMIT](source):source,jobTimeout===void 0?fn:withJobTimeout(fn,jobTimeout),concurrency,options).run()}catch(error){return Promise.
reject(error)}}function linkToIoRedis(client){return{client,evaluate:(command,script,keys,args)=>client[command==="eval"?"evalBuffer":"evalshaBuffer"](script,keys.length,...keys,...args),
isClosed:()=>client.status==="end",isConnecting:()=>client.status!=="ready"&&client.status!=="wait"&&client.status!=="end",openConnection(onError){let options={enableOfflineQueue:!0,
enableAutoPipelining:!1},patient={commandTimeout:void 0,socketTimeout:void 0},own=client.isCluster?client.duplicate([],{...options,scaleReads:"master",redisOptions:{...client.
options.redisOptions,...patient}}):client.duplicate({...options,...patient,db:client.condition?.select??client.options.db});return own.on("error",onError),{getField:(key,field)=>own.
hget(key,field),read:(key,id,time)=>own.xread("BLOCK",time,"STREAMS",key,id),readInGroup:(key,group,time)=>own.xreadgroup("GROUP",group,group,"COUNT",1,"BLOCK",time,"NOAC\
K","STREAMS",key,">"),close:()=>own.disconnect()}}}}function ignore(){}function linkToNodeRedis(client){let binary=client.withTypeMapping({36:Buffer});return{client,evaluate:(command,script,keys,args)=>binary[command](
script,{keys,arguments:args}),isClosed:()=>!client.isOpen,isConnecting:()=>client.isOpen&&client.isReady===!1,openConnection(onError){let own=client.duplicate();own.on("e\
rror",onError);let connected=own.connect(),ready=Promise.all([databaseOf(client),connected]).then(([db])=>db&&own.select?.(db)),destroy=async()=>own.destroy();return{getField:(key,field)=>ready.
then(()=>own.hGet(key,field)),read:(key,id,time)=>orRaw(own,()=>own.xRead({key,id},{BLOCK:time}),`XREAD BLOCK ${time}`,key,id),readInGroup(key,group,time){let options={COUNT:1,
BLOCK:time,NOACK:!0},words=`XREADGROUP GROUP ${group} ${group} COUNT 1 BLOCK ${time} NOACK`;return orRaw(own,()=>own.xReadGroup(group,group,{key,id:">"},options),words,key,
">")},close(){destroy().catch(ignore),connected.then(destroy).catch(ignore)}}}}}async function databaseOf(client){return client.select&&(await client.clientInfo().catch(ignore))?.
db}function orRaw(own,method,words,key,id){try{return method()}catch{let route=own.nodeClient?[key,!1]:[];return own.sendCommand(...route,[...words.split(" "),"STREAMS",key,
id])}}function linkTo(call,client){let{duplicate,evalshaBuffer,evalSha,withTypeMapping}=Object(client);if(duplicate&&evalshaBuffer)return linkToIoRedis(client);if(duplicate&&
evalSha&&withTypeMapping)return linkToNodeRedis(client);throw codedError("ERR_INVALID_ARGUMENT",call,`client must be a client or cluster of ioredis 5 or 6, iovalkey, or n\
ode-redis 5 or 6, not ${describe(client)}`)}function describe(client){let{evalSha,withTypeMapping,getMasterNode,then}=Object(client);return then?"a promise; await it":getMasterNode?
"a Sentinel client of node-redis 5, which cannot make a second connection; upgrade to 6":evalSha&&withTypeMapping?"a client pool, which cannot make a second connection; u\
se createClient":evalSha?"one of node-redis 4; upgrade it, or install ioredis beside it":show(client)}var KEY_NAMES=["meta","ready","delayed","index","leases","leased","f\
ailures","receipts","bell","sleepers"];function keysOf(name){let tag=name.replace(/[^\w.:-]/g,unit=>`%${unit.charCodeAt(0).toString(16).padStart(4,"0")}`);return KEY_NAMES.
map(part=>`heapworks:{${tag}}:${part}`)}function keyOf(keys,part){return keys[KEY_NAMES.indexOf(part)]}var by_item_default=`-- Finds the oldest copy of an item, and may r\
emove it or change its priority.
-- Input: action (B: FIND, READ_PRIORITY, REMOVE or MOVE), the new priority (d, read only by MOVE), the item (sized).
-- Reply: YES if there was a copy, and then the head of its entry (sized); or NO.
-- Needs: entries, index, keys, overdue, queue, request, wire

-- The priority stays as the bytes that an entry holds.
local action, priority, item = struct.unpack('>Bc8I4c0', request.body)

local isReading = action == wire.FIND or action == wire.READ_PRIORITY

local function run()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not (areLeasesDone and index.build()) then return end
  -- A copy that falls due arrives anew, which may make another the oldest.
  if not areDelaysDone and action ~= wire.FIND and index.hasCopies(item) then return end
  local entry, key, score = index.find(item)
  if not entry then return wire.NO end
  if not isReading then queue.remove(key, entry) end
  if action == wire.MOVE then
    local due = key == keys.DELAYED and score or nil
    queue.add({ entries.withPayload(entry, priority .. item) }, due)
  end
  return wire.YES .. wire.sized(entries.headOf(entry))
end

if isReading then return request.runRepeatable(run) end
return request.runOnce(run)
`,clear_default=`-- Deletes the queued entries, or the failures. UNLINK frees the memory in the background.
-- Input: ALL_ITEMS or ALL_FAILURES.
-- Reply: empty.
-- Needs: keys, overdue, request, wire
return request.runOnce(function()
  if not overdue.catchUp() then return end
  if request.body == wire.ALL_FAILURES then
    redis.call('UNLINK', keys.FAILURES)
  else
    redis.call('UNLINK', keys.READY, keys.DELAYED, keys.INDEX)
  end
  return ''
end)
`,close_default=`-- Ends the intake. The first ending stands.
-- Input: "closed", or an error as text.
-- Reply: YES if this was the first ending, or NO.
-- Needs: keys, meta, request, wire
return request.runOnce(function()
  if meta.ending ~= '' then return wire.NO end
  meta.ending = request.body
  redis.call('HSET', keys.META, 'ending', meta.ending)
  return wire.YES
end)
`,count_default=`-- Counts the entries in each state.
-- Input: empty.
-- Reply: how many are ready, delayed, leased and failed (d each).
-- Needs: clock, keys, overdue, request, rights
return rights.refusal({ 'ZCOUNT KEY 0 0' }) or request.runRepeatable(function()
  if not overdue.catchUp() then return end
  local due = redis.call('ZCOUNT', keys.DELAYED, '-inf', math.floor(clock.now))
  local ready, delayed = redis.call('ZCARD', keys.READY) + due, redis.call('ZCARD', keys.DELAYED) - due
  return struct.pack('>dddd', ready, delayed, redis.call('ZCARD', keys.LEASES), redis.call('LLEN', keys.FAILURES))
end)
`,destroy_default=`-- Deletes the queue, unless another has taken its name. It needs no receipt: a second run finds no queue with this id.
-- Input: empty.
-- Reply: empty, after a state of zeros.
-- Needs: clock, keys, request, wire
if redis.call('HGET', keys.META, 'id') == request.queueId then
  if clock.now > request.expiry then return request.reply(wire.EXPIRED) end
  redis.call('UNLINK', unpack(KEYS))
end
return request.reply(wire.DONE, request.state(0, 0, 0, 0, ''))
`,enqueue_default=`-- Adds a batch of items, in order.
-- Input: whether any item must be unique (B: 1 or 0). Then for each item:
--   delay    d      milliseconds
--   unique   B      1 if it must be unique, or 0
--   payload  sized  its priority (d) and its bytes
-- Reply: a letter for each item: ADDED, DUPLICATE, FULL or CLOSED.
-- Needs: clock, entries, index, keys, meta, notifications, overdue, queue, request, wire
local body = request.body
local anyUnique, firstItemAt = struct.unpack('>B', body)

return request.runOnce(function()
  -- Redis checks maxmemory only until a script's first write, and lets removals through. So the script starts with a
  -- write that changes nothing, which a full server refuses.
  redis.call('HSET', keys.META, 'layout', keys.LAYOUT)
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  local room, dueAt = meta.maxSize, overdue.behind(areDelaysDone)
  -- An entry whose lease has lapsed keeps its old place, so it matters only to the room and to a search.
  if not areLeasesDone and (anyUnique == 1 or room < math.huge) then return end
  if anyUnique == 1 and not index.build() then return end
  if room < math.huge then room = room - redis.call('ZCARD', keys.READY) - redis.call('ZCARD', keys.DELAYED) end
  -- Ready entries are gathered, to be added by one call.
  local outcomes, ready, at = {}, {}, firstItemAt
  while at <= #body do
    local delay, unique, payload
    delay, unique, payload, at = struct.unpack('>dBI4c0', body, at)
    if unique == 1 then
      -- The search must see the earlier items of this batch.
      queue.add(ready, dueAt)
      ready = {}
    end
    local outcome = wire.ADDED
    if meta.ending ~= '' then
      outcome = wire.CLOSED
    elseif unique == 1 and index.find(payload:sub(entries.PRIORITY_BYTES + 1)) then
      outcome = wire.DUPLICATE
    elseif room < 1 then
      outcome = wire.FULL
    else
      local entry = entries.arrive(payload)
      room = room - 1
      if #entry > meta.largest then meta.largest = #entry end
      if delay == 0 then
        ready[#ready + 1] = entry
      else
        queue.add({ entry }, math.ceil(clock.now + delay))
        notifications.isDueSooner = notifications.isDueSooner or redis.call('ZRANK', keys.DELAYED, entry) == 0
      end
    end
    outcomes[#outcomes + 1] = outcome
  end
  queue.add(ready, dueAt)
  return table.concat(outcomes)
end)
`,exchange_default=`-- Ends some of this handle's leases, and then takes new ones.
--
-- A suspect is an entry whose lease has lapsed before, perhaps through another job's fault. It runs alone in its handle,
-- so that another lapse is its own. A handle that is IMPATIENT takes suspects in company, but not for their last delivery.
--
-- Input:
--   flags      B      ASKS, WOKEN, BUSY and IMPATIENT
--   leaseTime  d      milliseconds until the new leases lapse
--   completed  sized  the numbers (d each) of leases whose jobs are done
--   limits     sized  for each entry that is wanted, its maxDeliveries or UNCOUNTED (I2)
--   then, for each lease that ends in another way: its number (d), its verdict (B), and the error of a FAIL (sized).
--   HAND_OVER drops the entry, which \`dequeue\` now has; GIVE_BACK queues it again; FAIL moves it to the failures.
-- Reply: for each verdict, YES if the lease was still held, or NO. Then, for each entry that was taken: its place among
--   \`limits\`, from 0 (I2), and the entry (sized). Its lease number is serial * LEASES_PER_REQUEST + place.
-- Needs: clock, entries, failures, keys, leases, meta, notifications, overdue, queue, request, sleepers, wire
local body, handleId = request.body, request.handleId
local flags, leaseTime, completed, limits, firstVerdictAt = struct.unpack('>BdI4c0I4c0', body)
local wanted = #limits / leases.LIMIT_BYTES
-- Formatted once, so that Redis need not print a float for each lease.
local deadline = string.format('%d', math.ceil(clock.now + leaseTime))

local function has(flag)
  return bit.band(flags, flag) ~= 0
end

local function newLeaseId(place)
  return struct.pack('>c8d', handleId, request.serial * wire.LEASES_PER_REQUEST + place)
end

local function endCompleted()
  if completed == '' then return end
  local ids, width = {}, leases.NUMBER_BYTES
  for at = 1, #completed, width do ids[#ids + 1] = handleId .. completed:sub(at, at + width - 1) end
  redis.call('ZREM', keys.LEASES, unpack(ids))
  redis.call('HDEL', keys.LEASED, unpack(ids))
end

local function applyVerdicts()
  local held, at = {}, firstVerdictAt
  while at <= #body do
    local number, verdict, errorText
    number, verdict, errorText, at = struct.unpack('>c8BI4c0', body, at)
    local entry = leases.release(handleId .. number)
    if entry and verdict == wire.GIVE_BACK then queue.add({ entry }) end
    if entry and verdict == wire.FAIL then failures.add(entries.countDelivery(entry), errorText) end
    held[#held + 1] = entry and wire.YES or wire.NO
  end
  return table.concat(held)
end

-- Returns as many of the first entries as may run together with the handle's jobs.
local function compatible(first)
  local isBusy = has(wire.BUSY)
  for i, entry in ipairs(first) do
    local limit, deliveries = struct.unpack('>I2', limits, leases.LIMIT_BYTES * (i - 1) + 1), entries.deliveriesOf(entry)
    if limit ~= wire.UNCOUNTED then
      if deliveries > 0 and (deliveries + 1 >= limit or not has(wire.IMPATIENT)) then
        if isBusy then request.remark = wire.HELD_BACK end
        return { unpack(first, 1, isBusy and i - 1 or i) }
      end
      isBusy = true
    end
  end
  return first
end

-- While the queue is behind, it takes nothing, since an overdue entry may belong first.
local function take()
  if wanted == 0 then
    -- A handle that only watches for an item must see those that are overdue.
    if request.wants ~= 0 then overdue.catchUp() end
    return ''
  end
  notifications.isBehind = not overdue.findFirst()
  local taken = notifications.isBehind and {} or compatible(queue.first(wanted))
  if #taken == 0 then return '' end
  queue.removeFirst(taken)
  -- It asks again if it wants more.
  request.wants = 0
  local deadlinesAndIds, idsAndRecords, reply, width = {}, {}, {}, leases.LIMIT_BYTES
  for i, entry in ipairs(taken) do
    local place = i - 1
    local id, limit = newLeaseId(place), limits:sub(width * place + 1, width * i)
    deadlinesAndIds[2 * i - 1], deadlinesAndIds[2 * i] = deadline, id
    idsAndRecords[2 * i - 1], idsAndRecords[2 * i] = id, limit .. entry
    reply[2 * i - 1], reply[2 * i] = struct.pack('>I2I4', place, #entry), entry
  end
  redis.call('ZADD', keys.LEASES, unpack(deadlinesAndIds))
  redis.call('HSET', keys.LEASED, unpack(idsAndRecords))
  return table.concat(reply)
end

-- The first reply was lost. This returns what \`take\` did, less the leases that have ended since, and renews the others.
local function readTaken()
  local reply = {}
  for place = 0, wanted - 1 do
    local entry = leases.read(newLeaseId(place))
    if entry then
      redis.call('ZADD', keys.LEASES, deadline, newLeaseId(place))
      reply[#reply + 1] = struct.pack('>I2', place) .. wire.sized(entry)
    end
  end
  return table.concat(reply)
end

return request.runOnce(function()
  if has(wire.ASKS) then
    request.maySleep = bit.band(request.wants, wire.ITEM) ~= 0
    if meta.woken then pcall(sleepers.remove, handleId, has(wire.WOKEN)) end
  end
  endCompleted()
  local held = applyVerdicts()
  return held, take()
end, readTaken)
`,list_default=`-- Reads one page of queued entries.
-- Input: a cursor of cursors.lua, or empty at the start.
-- Reply: the next cursor, and the entries (each sized).
-- Needs: cursors, overdue, request, wire
return request.runRepeatable(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not (areLeasesDone and areDelaysDone) then return end
  local page, cursor = cursors.walk(request.body == '' and cursors.START or request.body)
  for i, entry in ipairs(page) do page[i] = wire.sized(entry) end
  return cursor .. table.concat(page)
end)
`,list_failures_default=`-- Reads one page of failures.
-- Input: the place of the first, from 0 (d), and the most that are wanted (d).
-- Reply: the number of all failures (d), and the records of failures.lua (each sized).
-- Needs: failures, keys, overdue, request, wire
local first, most = struct.unpack('>dd', request.body)

return request.runRepeatable(function()
  if not overdue.catchUp() then return end
  local page = failures.read(first, most)
  for i, record in ipairs(page) do page[i] = wire.sized(record) end
  return struct.pack('>d', redis.call('LLEN', keys.FAILURES)) .. table.concat(page)
end)
`,open_default=`-- Creates the queue unless it exists, and returns its settings. It has no header, and does no harm if it runs twice.
-- Input: ARGV has names and values for a new queue: id, kind, type, order and maxSize, as meta.lua describes them.
-- Reply: an error whose first word is in refusals.ts, or the server's time (d) and those five as stored (each sized).
-- Needs: clock, keys, meta, receipts, rights, wire

-- Redis 7 added this constant.
if not redis.REDIS_VERSION_NUM then return redis.error_reply('OLD server') end
-- What any queue needs. Commands that need more ask for themselves, and sleepers.lua can do without.
local refusal = rights.refusal({
  'EXISTS KEY', 'TYPE KEY', 'UNLINK KEY', 'XADD KEY * f v', 'LLEN KEY', 'LPOP KEY', 'LRANGE KEY 0 0', 'RPUSH KEY x',
  'HDEL KEY f', 'HEXISTS KEY f', 'HGET KEY f', 'HMGET KEY f', 'HRANDFIELD KEY', 'HSET KEY f v',
  'ZADD KEY 0 x', 'ZCARD KEY', 'ZRANGE KEY 0 0', 'ZRANK KEY x', 'ZREM KEY x', 'ZREMRANGEBYRANK KEY 0 0', 'ZSCORE KEY x',
}) or meta.load()
if refusal then return refusal end

-- No key has a time to live, so only the allkeys policies evict them. An ACL may forbid the question.
local memory = redis.pcall('INFO', 'memory')
local policy = type(memory) == 'string' and memory:match('maxmemory_policy:(allkeys%S+)')
if policy then return redis.error_reply('EVICTS ' .. policy) end

if redis.call('HEXISTS', keys.META, 'layout') == 0 then
  -- An earlier release leaves this key behind when it destroys a queue.
  if redis.call('TYPE', keys.SLEEPERS).ok == 'zset' then redis.call('UNLINK', keys.SLEEPERS) end
  for _, key in ipairs(KEYS) do
    if redis.call('EXISTS', key) == 1 then return redis.error_reply('FOREIGN ' .. key) end
  end
  redis.call('HSET', keys.META, 'layout', keys.LAYOUT, 'arrivals', 0, 'largest', 0, 'rings', 0, 'wants', 0, unpack(ARGV))
end

receipts.sweep()

local reply = { struct.pack('>d', clock.now) }
for _, value in ipairs(redis.call('HMGET', keys.META, 'id', 'kind', 'type', 'order', 'maxSize')) do
  reply[#reply + 1] = wire.sized(value)
end
return table.concat(reply)
`,peek_default=`-- Reads the entry that would leave next.
-- Input: empty.
-- Reply: the entry (sized), or empty if none is ready.
-- Needs: keys, overdue, request, wire
return request.runRepeatable(function()
  if not overdue.findFirst() then return end
  local entry = redis.call('ZRANGE', keys.READY, 0, 0)[1]
  return entry and wire.sized(entry) or ''
end)
`,pick_failures_default=`-- Removes some chosen failures, if they are still there, and may queue them again as new arrivals.
-- Input: whether to queue them (B: 1 or 0), and then their records of failures.lua (each sized).
-- Reply: how many records it got through (d), from the first, and how many of those it found (d).
-- Needs: entries, failures, keys, overdue, queue, request, rights
local body = request.body
local isRetry, firstRecordAt = struct.unpack('>B', body)
-- Each search walks the list, so the script stops once it has passed this many records.
local MOST_PASSED = 100000

return rights.refusal({ 'LPOS KEY x', 'LREM KEY 1 x' }) or request.runOnce(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not areLeasesDone then return end
  local found, done, passed, at = {}, 0, 0, firstRecordAt
  while at <= #body and passed < MOST_PASSED do
    local record
    record, at = struct.unpack('>I4c0', body, at)
    local place = redis.call('LPOS', keys.FAILURES, record)
    if place then
      redis.call('LREM', keys.FAILURES, 1, record)
      found[#found + 1] = isRetry == 1 and entries.arrive(entries.payloadOf(failures.entryOf(record)))
    end
    done, passed = done + 1, passed + (place or redis.call('LLEN', keys.FAILURES))
  end
  if isRetry == 1 then queue.add(found, overdue.behind(areDelaysDone)) end
  return struct.pack('>dd', done, #found)
end)
`,renew_default=`-- Extends those of this handle's leases that have not ended.
-- Input: the milliseconds until they lapse (d), and their numbers (d each).
-- Reply: empty.
-- Needs: clock, keys, leases, request
local body = request.body
local leaseTime, firstNumberAt = struct.unpack('>d', body)

return request.runRepeatable(function()
  local deadline, width = math.ceil(clock.now + leaseTime), leases.NUMBER_BYTES
  for at = firstNumberAt, #body, width do
    redis.call('ZADD', keys.LEASES, 'XX', deadline, request.handleId .. body:sub(at, at + width - 1))
  end
  return ''
end)
`,retry_default=`-- Queues one batch of the oldest failures again, as new arrivals.
-- Input: the most that are wanted (d).
-- Reply: how many it queued (d), and how many failures are left (d).
-- Needs: entries, failures, keys, overdue, queue, request
local most = struct.unpack('>d', request.body)

return request.runOnce(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not areLeasesDone then return end
  local retried = failures.read(0, most)
  if #retried > 0 then redis.call('LPOP', keys.FAILURES, #retried) end
  for i, record in ipairs(retried) do retried[i] = entries.arrive(entries.payloadOf(failures.entryOf(record))) end
  queue.add(retried, overdue.behind(areDelaysDone))
  return struct.pack('>dd', #retried, redis.call('LLEN', keys.FAILURES))
end)
`,status_default=`-- Catches up, and returns only the state that starts every reply.
-- Input: empty.
-- Reply: empty.
-- Needs: overdue, request
return request.runRepeatable(function()
  if overdue.catchUp() then return '' end
end)
`,batches_default=`-- Keeps a script short, whatever the size of the entries, without making small ones pay for a large one.
-- Needs: meta, wire
local batches = {}

-- Reads up to \`most\` strings, and no more once it has BATCH_BYTES. \`read(first, count)\` returns some of them, from 0.
-- Returns them, and whether that was all there were.
function batches.read(most, read)
  -- Sizes are known only after reading, so it reads as many at a time as would fit if all were the largest.
  local step = math.max(1, math.floor(wire.BATCH_BYTES / (meta.largest + 1)))
  most = math.min(most, wire.BATCH)
  if step >= most then
    local all = read(0, most)
    return all, #all < most
  end
  local all, bytes = {}, 0
  while #all < most and bytes < wire.BATCH_BYTES do
    local count = math.min(step, most - #all)
    local part = read(#all, count)
    for _, each in ipairs(part) do all[#all + 1], bytes = each, bytes + #each end
    if #part < count then return all, true end
  end
  return all, false
end
`,clock_default=`-- The server's time in milliseconds, read once for the whole script.
-- Needs: nothing
local clock = {}

do
  local time = redis.pcall('TIME')
  if time.err then return redis.error_reply('DENIED TIME') end
  clock.now = time[1] * 1000 + time[2] / 1000
end
`,cursors_default=`-- Walks the queue over several scripts: the ready entries in the order they would leave, and then the delayed ones.
-- A cursor is the part that it is in (d), and the score (d) and arrival (d) of the last entry that it passed. It holds
-- even if that entry has left.
-- Needs: batches, entries, keys, wire
local cursors = { START = struct.pack('>ddd', wire.IN_READY, -math.huge, 0) }

-- Returns one batch of the entries after \`cursor\`, and the cursor after them.
function cursors.walk(cursor)
  local part, score, arrival = struct.unpack('>ddd', cursor)
  local page = {}
  while part < wire.AT_END do
    -- Redis gives the rank only of a member, so a marker stands in for a moment. Being a prefix of an entry with the
    -- next arrival, it sorts just before that.
    local key, marker = part == wire.IN_READY and keys.READY or keys.DELAYED, struct.pack('>I6', arrival + 1)
    redis.call('ZADD', key, score, marker)
    local first = redis.call('ZRANK', key, marker)
    redis.call('ZREM', key, marker)
    local found, isAll = batches.read(wire.BATCH - #page, function(from, count)
      return redis.call('ZRANGE', key, first + from, first + from + count - 1)
    end)
    for _, entry in ipairs(found) do page[#page + 1] = entry end
    if not isAll then
      score, arrival = tonumber(redis.call('ZSCORE', key, page[#page])), entries.arrivalOf(page[#page])
      break
    end
    part, score, arrival = part + 1, -math.huge, 0
  end
  return page, struct.pack('>ddd', part, score, arrival)
end

function cursors.isAtEnd(cursor)
  return struct.unpack('>d', cursor) == wire.AT_END
end
`,entries_default=`-- An entry is one queued item as it is stored: a head of HEAD_BYTES, and then the item's bytes.
--
--   arrival     I6  its number in order of arrival. Redis sorts equal scores by their bytes, and so by this.
--   deliveries  I2  how many of its leases have lapsed or failed
--   priority    d
--
-- The priority and the item together are its payload, which is what a producer sends.
-- Needs: meta, wire
local entries = { DELIVERIES_AT = 7, PAYLOAD_AT = 9, PRIORITY_BYTES = 8 }

-- Makes the entry that is last among its ties, and has had no delivery.
function entries.arrive(payload)
  meta.arrivals = meta.arrivals + 1
  return struct.pack('>I6I2c0', meta.arrivals, 0, payload)
end

function entries.arrivalOf(entry)
  return (struct.unpack('>I6', entry))
end

function entries.headOf(entry)
  return entry:sub(1, wire.HEAD_BYTES)
end

function entries.payloadOf(entry)
  return entry:sub(entries.PAYLOAD_AT)
end

function entries.itemOf(entry)
  return entry:sub(wire.HEAD_BYTES + 1)
end

-- Returns its score in READY, where the lowest leaves first.
function entries.scoreOf(entry)
  local score = meta.sign * struct.unpack('>d', entry, entries.PAYLOAD_AT)
  -- Most are small integers, which Redis would be slow to print as floats.
  return score % 1 == 0 and score < 1e9 and score > -1e9 and string.format('%d', score) or score
end

-- Returns the entry with the same arrival and deliveries, and another payload.
function entries.withPayload(entry, payload)
  return entry:sub(1, entries.PAYLOAD_AT - 1) .. payload
end

function entries.deliveriesOf(entry)
  return (struct.unpack('>I2', entry, entries.DELIVERIES_AT))
end

-- Returns the entry with one more delivery, and their number.
function entries.countDelivery(entry)
  local deliveries = entries.deliveriesOf(entry) + 1
  return entry:sub(1, entries.DELIVERIES_AT - 1) .. struct.pack('>I2', deliveries) .. entries.payloadOf(entry), deliveries
end
`,failures_default=`-- A record of the list FAILURES is an entry (sized), and then its error as text, which is empty if its last lease lapsed.
-- Needs: batches, keys, wire
local failures = {}

function failures.add(entry, errorText)
  redis.call('RPUSH', keys.FAILURES, wire.sized(entry) .. errorText)
end

function failures.entryOf(record)
  return (struct.unpack('>I4c0', record))
end

-- Returns one batch of records, up to \`most\`, from the place \`first\`.
function failures.read(first, most)
  return (batches.read(most, function(from, count)
    return redis.call('LRANGE', keys.FAILURES, first + from, first + from + count - 1)
  end))
end
`,lib_default=`-- Finds an entry by its item. INDEX has the head of each ready or delayed entry, scored by a digest of its item, so the
-- copies of one item lie together, oldest first. A queue has no index until an item is looked for. From the moment when
-- building starts, every script keeps it up to date.
-- Needs: cursors, entries, keys, meta
local index = {}

-- A score holds 13 hexadecimal digits exactly. The queue's id is a salt, so that nobody can prepare collisions.
function index.digestOf(item)
  return tonumber(redis.sha1hex(meta.id .. item):sub(1, 13), 16)
end

function index.add(list)
  if #list == 0 or not meta.indexCursor then return end
  local scoresAndHeads = {}
  for i, entry in ipairs(list) do
    scoresAndHeads[2 * i - 1], scoresAndHeads[2 * i] = index.digestOf(entries.itemOf(entry)), entries.headOf(entry)
  end
  redis.call('ZADD', keys.INDEX, unpack(scoresAndHeads))
end

function index.remove(list)
  if #list == 0 or not meta.indexCursor then return end
  local heads = {}
  for i, entry in ipairs(list) do heads[i] = entries.headOf(entry) end
  redis.call('ZREM', keys.INDEX, unpack(heads))
end

-- Indexes one more batch if any is left, and returns whether the index is whole.
function index.build()
  if meta.indexCursor and cursors.isAtEnd(meta.indexCursor) then return true end
  local page
  page, meta.indexCursor = cursors.walk(meta.indexCursor or cursors.START)
  index.add(page)
  redis.call('HSET', keys.META, 'indexed', meta.indexCursor)
  return cursors.isAtEnd(meta.indexCursor)
end

-- Returns the oldest queued entry of \`item\`, its key and its score there, or nothing. The index must be whole.
function index.find(item)
  local digest = index.digestOf(item)
  for collisions = 0, math.huge do
    local head = redis.call('ZRANGE', keys.INDEX, digest, digest, 'BYSCORE', 'LIMIT', collisions, 1)[1]
    if not head then return end
    for _, key in ipairs({ keys.READY, keys.DELAYED }) do
      local score = redis.call('ZSCORE', key, head .. item)
      if score then return head .. item, key, score end
    end
  end
end

-- Whether more than one queued entry may have \`item\`.
function index.hasCopies(item)
  local digest = index.digestOf(item)
  return #redis.call('ZRANGE', keys.INDEX, digest, digest, 'BYSCORE', 'LIMIT', 0, 2) > 1
end
`,keys_default=`-- The keys of one queue. They and what they hold are a stored format: a change needs a new LAYOUT and a migration.
-- Input: KEYS, in the order below, from keys.ts.
-- Needs: nothing
local keys = {
  LAYOUT = '1',
  META = KEYS[1], -- hash: the settings and counters; see meta.lua
  READY = KEYS[2], -- sorted set: entries, by priority
  DELAYED = KEYS[3], -- sorted set: entries, by the time when they are due
  INDEX = KEYS[4], -- sorted set: the heads of entries, by a digest of their item; see index.lua
  LEASES = KEYS[5], -- sorted set: lease ids, by the time when they lapse
  LEASED = KEYS[6], -- hash: the record of each lease; see leases.lua
  FAILURES = KEYS[7], -- list: the items that were given up on; see failures.lua
  RECEIPTS = KEYS[8], -- hash: the last reply to each handle; see receipts.lua
  NOTIFICATIONS = KEYS[9], -- stream: see notifications.lua
  SLEEPERS = KEYS[10], -- sorted set: see sleepers.lua. Earlier releases do not know it, and a queue is whole without it.
}

-- Returns the error to reply with if a key has another type, and otherwise nothing.
-- Redis does not undo a script that fails halfway, so a script asks before it writes.
function keys.refusal()
  local types = { 'hash', 'zset', 'zset', 'zset', 'zset', 'hash', 'list', 'hash', 'stream' }
  local call, all = redis.call, KEYS
  for i = 1, #types do
    local found = call('TYPE', all[i]).ok
    if found ~= 'none' and found ~= types[i] then return redis.error_reply('FOREIGN ' .. all[i]) end
  end
end
`,leases_default=`-- An entry that a handle has taken is leased to it until the handle ends the lease, or lets it lapse.
-- A lease's id is the handle's id (c8) and a number (d) that the handle uses once, so a late message about one lease
-- cannot touch another. LEASES has the id by its deadline, and LEASED has its record: maxDeliveries (I2), and the entry.
-- Needs: keys

-- The widths of a lease's number, and of its limit: maxDeliveries or UNCOUNTED. wire.lua explains c8, d and I2.
local leases = { NUMBER_BYTES = 8, LIMIT_BYTES = 2 }

-- Returns the entry of a lease and its maxDeliveries, or nothing if the lease has ended.
function leases.read(id)
  local record = redis.call('HGET', keys.LEASED, id)
  if not record then return end
  local maxDeliveries, entryAt = struct.unpack('>I2', record)
  return record:sub(entryAt), maxDeliveries
end

-- Ends a lease, and returns what \`read\` does.
function leases.release(id)
  local entry, maxDeliveries = leases.read(id)
  redis.call('ZREM', keys.LEASES, id)
  if entry then redis.call('HDEL', keys.LEASED, id) end
  return entry, maxDeliveries
end
`,meta_default=`-- The fields of the hash META. \`load\` copies them into this table, and \`save\` writes the counters back.
--
--   stored as   here           meaning
--   layout                     the version of the stored format
--   id          id             random; it tells this queue from an earlier one of the same name
--   kind        kind           the class
--   type                       the value type, which only \`open\` reads
--   order       sign           "min" or "max"; here the factor, 1 or -1, that turns a priority into a score
--   maxSize     maxSize        a number, or "Infinity"
--   ending      ending         absent (here '') while the queue is open; then "closed", or an error as text
--   arrivals    arrivals       the arrival number of the latest entry
--   largest     largest        the bytes of the largest entry since the queue was last idle with no failures
--   rings       notifications  how many notifications have been sent
--   wants       wants          the conditions that some handle is waiting for
--   woken       woken          absent or '' (here nil), or a number; see sleepers.lua
--   indexed     indexCursor    absent (here false) without an index; then how far it is built
--
-- Needs: keys
local meta = {}

-- Returns the error to reply with if the keys have another type or layout, and otherwise nothing.
function meta.load()
  local refusal = keys.refusal()
  if refusal then return refusal end
  local layout, id, kind, order, maxSize, ending, arrivals, largest, notifications, wants, woken, indexCursor = unpack(
    redis.call(
      'HMGET', keys.META,
      'layout', 'id', 'kind', 'order', 'maxSize', 'ending', 'arrivals', 'largest', 'rings', 'wants', 'woken', 'indexed'
    )
  )
  if layout and layout ~= keys.LAYOUT then return redis.error_reply('LAYOUT ' .. layout) end
  meta.id, meta.kind, meta.sign = id, kind, order == 'max' and -1 or 1
  meta.maxSize, meta.ending, meta.indexCursor = tonumber(maxSize) or math.huge, ending or '', indexCursor
  arrivals, largest, notifications = tonumber(arrivals), tonumber(largest), tonumber(notifications)
  wants, woken = tonumber(wants), tonumber(woken)
  meta.arrivals, meta.largest, meta.notifications, meta.wants, meta.woken = arrivals, largest, notifications, wants, woken

  -- Redis is slow to print a number, so this writes only what has changed.
  function meta.save()
    if meta.largest ~= largest or meta.notifications ~= notifications or meta.wants ~= wants or meta.woken ~= woken then
      redis.call(
        'HSET', keys.META, 'largest', meta.largest, 'rings', meta.notifications, 'wants', meta.wants, 'woken', meta.woken or ''
      )
    end
    if meta.arrivals ~= arrivals then redis.call('HSET', keys.META, 'arrivals', string.format('%d', meta.arrivals)) end
  end
end
`,notifications_default=`-- Wakes handles that wait. A handle that must wait adds the conditions that it wants to \`meta.wants\`, and reads the
-- stream NOTIFICATIONS with XREAD BLOCK. The script that makes one of them true adds the id 0-N to the stream, where N
-- counts the notifications, and clears \`meta.wants\`. Every such handle then asks again. Idle consumers are woken one at a
-- time instead; see sleepers.lua.
-- Needs: clock, keys, meta, wire
local notifications = {
  -- A command sets this if it left overdue entries unmoved, so that consumers ask again instead of waiting.
  isBehind = false,
  -- A command sets this if it added the delayed entry that is due first, so that consumers set their timers again.
  isDueSooner = false,
}

-- Returns the conditions that hold, and the numbers of queued and of ready entries.
function notifications.conditions()
  local ready, leased = redis.call('ZCARD', keys.READY), redis.call('ZCARD', keys.LEASES)
  local size, isClosed = ready + redis.call('ZCARD', keys.DELAYED), meta.ending ~= ''
  local holds = (ready > 0 or notifications.isBehind) and wire.ITEM or 0
  if size < meta.maxSize or isClosed then holds = holds + wire.ROOM end
  if size + leased == 0 then holds = holds + wire.IDLE + (isClosed and wire.FINISHED or 0) end
  if size == 0 and isClosed then holds = holds + wire.DRAINED end
  return holds, size, ready
end

function notifications.send()
  meta.notifications, meta.woken = meta.notifications + 1, meta.woken and meta.woken + 1
  -- Only the id matters, but a stream's entry must have a field. If this is refused, the command has still been done, and
  -- waiters find that out when they look.
  redis.pcall('XADD', keys.NOTIFICATIONS, 'MAXLEN', meta.woken or 1, string.format('0-%d', meta.notifications), 'ring', '')
end

-- Sends a notification if some handle wants a condition that holds.
function notifications.notify(holds)
  if bit.band(meta.wants, bit.bor(holds, notifications.isDueSooner and wire.ITEM or 0)) == 0 then return end
  meta.wants = 0
  notifications.send()
end

-- Returns the milliseconds until time alone may change something.
function notifications.nextChange()
  local function timeToFirst(key)
    return (tonumber(redis.call('ZRANGE', key, '0', '0', 'WITHSCORES')[2]) or math.huge) - clock.now
  end
  -- Most leases are renewed in time, so they are worth a look once a second at most.
  return math.min(timeToFirst(keys.DELAYED), math.max(timeToFirst(keys.LEASES), 1000))
end
`,overdue_default=`-- What time does to a queue: leases lapse, and delayed entries fall due. The server has no timer, so most commands first
-- move one batch of each kind. Only those that need the whole order wait for a backlog of delayed entries.
-- Needs: batches, clock, entries, failures, keys, leases, meta, queue, wire
local overdue = {}

do
  -- Formatted once, since Redis is slow to print a number.
  local cutoff = string.format('%d', clock.now)

  local function readOverdue(key, first, count)
    return redis.call('ZRANGE', key, '-inf', cutoff, 'BYSCORE', 'LIMIT', first == 0 and '0' or first, string.format('%d', count))
  end

  -- An entry whose lease lapsed goes back to its old place, or to the failures once it has had maxDeliveries.
  local function moveLapsed(ready)
    local lapsed, bytes = readOverdue(keys.LEASES, 0, wire.BATCH), 0
    for _, id in ipairs(lapsed) do
      if bytes >= wire.BATCH_BYTES then return false end
      local entry, maxDeliveries = leases.release(id)
      if maxDeliveries == wire.UNCOUNTED then
        ready[#ready + 1] = entry
      elseif entry then
        local counted, deliveries = entries.countDelivery(entry)
        if deliveries < maxDeliveries then ready[#ready + 1] = counted else failures.add(counted, '') end
      end
      bytes = bytes + #(entry or '')
    end
    return #lapsed < wire.BATCH
  end

  -- An entry that fell due is a new arrival.
  local function moveDue(ready)
    local due, isAll = batches.read(wire.BATCH, function(first, count) return readOverdue(keys.DELAYED, first, count) end)
    for _, entry in ipairs(due) do
      queue.remove(keys.DELAYED, entry)
      ready[#ready + 1] = entries.arrive(entries.payloadOf(entry))
    end
    return isAll
  end

  -- Moves one batch of each kind. Returns whether that was all the lapsed leases, and whether it was all the due entries.
  function overdue.catchUp()
    local ready = {}
    local areLeasesDone, areDelaysDone = moveLapsed(ready), moveDue(ready)
    queue.add(ready)
    return areLeasesDone, areDelaysDone
  end

  -- Catches up, and returns whether the first ready entries are those that must leave first. With no priorities, an
  -- entry that is due comes after all that are ready.
  function overdue.findFirst()
    local areLeasesDone, areDelaysDone = overdue.catchUp()
    return areLeasesDone and (areDelaysDone or meta.kind == 'RedisQueue')
  end

  -- While due entries are left, a new arrival is stored as due now, and so stays behind them. Returns that time, if so.
  function overdue.behind(areDelaysDone)
    return not areDelaysDone and cutoff or nil
  end
end
`,queue_default=`-- Adds entries to READY or DELAYED and removes them, and keeps the index up to date.
-- Needs: batches, entries, index, keys
local queue = {}

-- Queues a list of entries: as ready, or as delayed if the time \`due\` is given.
function queue.add(list, due)
  if #list == 0 then return end
  local scoresAndEntries = {}
  for i, entry in ipairs(list) do
    scoresAndEntries[2 * i - 1], scoresAndEntries[2 * i] = due or entries.scoreOf(entry), entry
  end
  redis.call('ZADD', due and keys.DELAYED or keys.READY, unpack(scoresAndEntries))
  index.add(list)
end

function queue.remove(key, entry)
  redis.call('ZREM', key, entry)
  index.remove({ entry })
end

-- Returns one batch of the first ready entries, up to \`most\`.
function queue.first(most)
  return (batches.read(most, function(first, count) return redis.call('ZRANGE', keys.READY, first, first + count - 1) end))
end

-- Removes the first ready entries, which are those in \`list\`. ZPOPMIN would print every score.
function queue.removeFirst(list)
  redis.call('ZREMRANGEBYRANK', keys.READY, '0', #list - 1)
  index.remove(list)
end
`,receipts_default=`-- A receipt keeps the answer to a handle's last request that must not run twice, in case it is sent again.
-- It is stored in RECEIPTS under the handle's id: serial (d), expiry (d), and the answer.
-- Needs: clock, keys, wire
local receipts = {}

-- Returns the serial number of the handle's last request and its answer, or 0 if there is no receipt.
function receipts.read(handleId)
  local receipt = redis.call('HGET', keys.RECEIPTS, handleId)
  if not receipt then return 0 end
  local serial, _, answerAt = struct.unpack('>dd', receipt)
  return serial, receipt:sub(answerAt)
end

function receipts.write(handleId, serial, expiry, answer)
  redis.call('HSET', keys.RECEIPTS, handleId, struct.pack('>dd', serial, expiry) .. answer)
end

-- Looks at some receipts at random, and deletes the old ones.
-- Each \`open\` sweeps once and its handle leaves at most one receipt, so they do not pile up.
function receipts.sweep()
  local SAMPLE = 20
  local idsAndReceipts = redis.call('HRANDFIELD', keys.RECEIPTS, SAMPLE, 'WITHVALUES')
  for i = 1, #idsAndReceipts, 2 do
    local _, expiry = struct.unpack('>dd', idsAndReceipts[i + 1])
    if expiry < clock.now - wire.RECEIPT_TIME then redis.call('HDEL', keys.RECEIPTS, idsAndReceipts[i]) end
  end
end
`,request_default=`-- What every command but \`open\` shares. A handle numbers its requests, and sends one only after the reply to the last.
--
-- Input: ARGV[1] is the header, and ARGV[2] the body, which each command describes.
--   queueId        c16    the id of the queue that the handle opened
--   handleId       c8
--   serial         d      the request's number, from 1. It stays the same when the request is sent again.
--   expiry         d      the server's time after which it must not run, since its caller may have given up
--   wants          d      the conditions that the handle will wait for if none of them holds afterwards, or 0
--
-- Reply: an error whose first word is in refusals.ts, or
--   status         d      DONE, BEHIND or EXPIRED. Only DONE has the fields after \`now\`.
--   now            d      the server's time
--   holds          d      the conditions that hold, and SLEEPS or HELD_BACK
--   notifications  d      how many have been sent
--   size           d      the number of queued entries
--   nextChange     d      if the handle must wait, the milliseconds until it should look again; otherwise 0
--   ending         sized  as in meta.lua
--   result                the rest, which each command describes
--
-- Needs: clock, keys, meta, notifications, receipts, sleepers, wire
local request = {
  body = ARGV[2],
  -- \`exchange\` sets these: whether the handle may become a sleeper, and a remark to add to the conditions.
  maySleep = false,
  remark = 0,
}
request.queueId, request.handleId, request.serial, request.expiry, request.wants = struct.unpack('>c16c8ddd', ARGV[1])

function request.reply(status, rest)
  return struct.pack('>dd', status, clock.now) .. (rest or '')
end

-- Packs the fields from \`holds\` to \`ending\`.
function request.state(holds, notificationCount, size, nextChange, ending)
  return struct.pack('>dddd', holds, notificationCount, size, nextChange) .. wire.sized(ending)
end

do
  -- Wakes whom it should, saves the counters, and returns the state.
  local function finish()
    local holds, size, ready = notifications.conditions()
    notifications.notify(holds)
    local nextChange = 0
    if request.wants ~= 0 and bit.band(request.wants, holds) == 0 then
      meta.wants, nextChange = bit.bor(meta.wants, request.wants), notifications.nextChange()
      -- The command has been done, so nothing about the sleepers may fail it. They also look by themselves.
      if request.maySleep and meta.ending == '' then
        local isDone, lookTime = pcall(sleepers.add, request.handleId, nextChange)
        if isDone and lookTime then request.remark, nextChange = wire.SLEEPS, lookTime end
      end
    end
    if meta.woken and request.remark ~= wire.SLEEPS then pcall(sleepers.wake, ready) end
    if bit.band(holds, wire.IDLE) ~= 0 and redis.call('EXISTS', keys.FAILURES) == 0 then meta.largest = 0 end
    meta.save()
    return request.state(holds + request.remark, meta.notifications, size, nextChange, meta.ending)
  end

  local function serve(run, keepsReceipt, readBulk)
    local refusal = meta.load()
    if refusal then return refusal end
    if meta.id ~= request.queueId then return redis.error_reply('GONE queue') end

    local lastSerial, lastAnswer = receipts.read(request.handleId)
    if request.serial == lastSerial then return request.reply(wire.DONE, lastAnswer .. (readBulk and readBulk() or '')) end
    -- A client may send a command long after its caller was told that it failed.
    if request.serial < lastSerial or clock.now > request.expiry then return request.reply(wire.EXPIRED) end

    local result, bulk = run()
    local state = finish()
    if not result then return request.reply(wire.BEHIND) end
    if keepsReceipt then receipts.write(request.handleId, request.serial, request.expiry, state .. result) end
    return request.reply(wire.DONE, state .. result .. (bulk or ''))
  end

  -- Runs a command that must not run twice, and returns the reply. \`run\` returns its result, or nothing for BEHIND.
  -- If the request comes again, its receipt answers. A part of the result that is too large for a receipt is the bulk:
  -- \`run\` returns it second, and \`readBulk\` finds it again.
  function request.runOnce(run, readBulk)
    return serve(run, true, readBulk)
  end

  -- The same for a command that does no harm if it runs twice, and so leaves no receipt.
  function request.runRepeatable(run)
    return serve(run, false)
  end
end
`,rights_default=`-- Redis does not undo a script that fails halfway, so the user's ACL is asked beforehand.
-- Needs: keys
local rights = {}

-- Returns the error to reply with if the user may not run some of \`commands\`, and otherwise nothing. Each has its
-- arguments after its name, with spaces between them and KEY for a key.
function rights.refusal(commands)
  local missing = {}
  for _, command in ipairs(commands) do
    local words = {}
    for word in command:gmatch('%S+') do words[#words + 1] = word == 'KEY' and keys.META or word end
    if not redis.acl_check_cmd(unpack(words)) then missing[#missing + 1] = words[1] end
  end
  if #missing > 0 then return redis.error_reply('DENIED ' .. table.concat(missing, ', ')) end
end
`,sleepers_default=`-- Wakes about one idle consumer for each ready item.
--
-- A sleeper is a handle that waits for an item of an open queue. It reads NOTIFICATIONS in the consumer group GROUP, so
-- the server gives each notification to one sleeper that is connected. SLEEPERS has each sleeper's id, by the time at
-- which it will look by itself. \`meta.woken\` counts the notifications whose reader has not come back yet, and is nil
-- while there is no sleeper.
--
-- After every script, as many are on their way as there are ready items. So a woken handle that is full or paused passes
-- its turn on merely by coming back. If it dies instead, a lookout finds the item. From one to LOOKOUTS sleepers look
-- within every LOOK_TIME, and one or two when the next delay or lease ends. The others look rarely, and are woken to
-- replace lookouts that have left.
--
-- The scripts of earlier releases know none of this. They notify once when \`meta.wants\` asks, and the sleeper that gets
-- that notification wakes the rest. Their own consumers read every notification.
-- Needs: clock, keys, meta, notifications, rights, wire
local sleepers = {}

-- Counts the sleepers that will look from \`first\` to \`last\`.
function sleepers.lookingIn(first, last)
  return redis.call('ZCOUNT', keys.SLEEPERS, string.format('%d', first), string.format('%d', last))
end

-- The handle is awake. It says whether a notification woke it.
function sleepers.remove(handleId, wasWoken)
  redis.call('ZREM', keys.SLEEPERS, handleId)
  if wasWoken then meta.woken = math.max(0, meta.woken - 1) end
end

-- Makes the handle a sleeper, while no item is ready, and returns the milliseconds until it must look. It returns
-- nothing if the user's ACL does not allow that.
function sleepers.add(handleId, nextChange)
  local needed = { 'XREADGROUP GROUP g c STREAMS KEY >', 'XGROUP SETID KEY g $', 'ZCOUNT KEY 0 0', 'ZREMRANGEBYSCORE KEY 0 0' }
  if not meta.woken and rights.refusal(needed) then return end
  -- Any notification that is unread has come too late, so this skips it.
  if redis.pcall('XGROUP', 'SETID', keys.NOTIFICATIONS, wire.GROUP, '$').err then
    redis.call('XGROUP', 'CREATE', keys.NOTIFICATIONS, wire.GROUP, '$', 'MKSTREAM')
  end
  local now = clock.now
  local lookAt, changeAt = now + wire.LOOK_TIME, now + nextChange + 0.5
  if sleepers.lookingIn(now, lookAt) >= wire.LOOKOUTS then
    -- The microseconds of the clock serve as a random fraction.
    lookAt = lookAt + now % 1 * (wire.LONGEST_LOOK_TIME - wire.LOOK_TIME)
  end
  if changeAt < lookAt and sleepers.lookingIn(changeAt, changeAt) < 2 then lookAt = changeAt end
  redis.call('ZADD', keys.SLEEPERS, string.format('%d', lookAt), handleId)
  meta.woken = 0
  return lookAt - now
end

-- Sends the notifications that \`ready\` items call for.
function sleepers.wake(ready)
  -- One that is this late is dead, or will look as soon as it can.
  redis.call('ZREMRANGEBYSCORE', keys.SLEEPERS, '-inf', string.format('%d', clock.now - 1000))
  local count = redis.call('ZCARD', keys.SLEEPERS)
  if count == 0 or meta.ending ~= '' then
    meta.woken = nil
    -- Once the queue is closed, every consumer must hear of its end. Deleting the group ends all reads in it.
    if count > 0 then
      redis.call('UNLINK', keys.SLEEPERS)
      redis.call('XGROUP', 'DESTROY', keys.NOTIFICATIONS, wire.GROUP)
    end
    return
  end
  local wanted = math.min(ready, count, wire.BATCH)
  if ready == 0 then
    meta.wants = bit.bor(meta.wants, wire.ITEM, wire.DRAINED)
    local now, nextChange = clock.now, notifications.nextChange()
    if sleepers.lookingIn(0, now + wire.LOOK_TIME) < math.min(count, 2) then wanted = 1 end
    if nextChange < wire.LOOK_TIME and sleepers.lookingIn(now, now + nextChange + 0.5) == 0 then wanted = 1 end
  end
  while meta.woken < wanted do notifications.send() end
end
`,wire_default=`-- The constants of the wire format. wire-format.ts is the other end, and repeats those that it needs.
-- Messages are packed by \`struct\`, big-endian (">"): B, I2, I4 and I6 are unsigned integers of 1, 2, 4 and 6 bytes, d is
-- a float64, cN is N bytes, and "sized" (I4c0) is a length followed by that many bytes.
-- scripts.ts writes each constant in where it is used, so each must be a literal on a line of its own.
-- Needs: nothing
local wire = {
  -- The status of a reply.
  DONE = 0,
  BEHIND = 1, -- it has not run: overdue entries or the index came first, and more of that is left; send it again
  EXPIRED = 2, -- the command has not run, and never will from this message

  -- The conditions that a handle may wait for, as bits.
  ITEM = 1, -- an item is ready, or may be once the queue has caught up
  ROOM = 2, -- there is room, or the queue is closed
  IDLE = 4, -- nothing is queued or leased
  DRAINED = 8, -- the queue is closed, and nothing is queued
  FINISHED = 16, -- the queue is closed and idle
  -- What else a reply's conditions may say, to the handle alone.
  SLEEPS = 32, -- it is now a sleeper; see sleepers.lua
  HELD_BACK = 64, -- the next entry must run alone, and the handle has jobs in progress

  YES = 'y',
  NO = 'n',

  -- What became of an item in \`enqueue\`.
  ADDED = 'a',
  DUPLICATE = 'd',
  FULL = 'f',
  CLOSED = 'c',

  -- What \`by-item\` does.
  FIND = 0,
  REMOVE = 1,
  MOVE = 2,
  READ_PRIORITY = 3,

  -- The verdicts that end a lease in \`exchange\`.
  HAND_OVER = 0,
  GIVE_BACK = 1,
  FAIL = 2,
  -- In place of \`maxDeliveries\`, it marks a lease for \`dequeue\`, whose lapse is not counted against the item.
  UNCOUNTED = 0,

  -- The flags of \`exchange\`, as bits.
  ASKS = 1, -- the request speaks for all the handle's waiting consumers, and so replaces the last that did
  WOKEN = 2, -- the handle has read a notification as a sleeper since then
  BUSY = 4, -- it has jobs in progress, besides those that the request ends
  IMPATIENT = 8, -- it has waited long enough for a suspect's sake

  -- What \`clear\` deletes.
  ALL_ITEMS = '',
  ALL_FAILURES = 'failures',

  -- The part of the queue that a cursor is in.
  IN_READY = 1,
  IN_DELAYED = 2,
  AT_END = 3,

  -- The most entries in one batch.
  BATCH = 500,
  -- A batch on the server takes no more entries once it has this many bytes.
  BATCH_BYTES = 16777216,
  -- Each request owns this many lease numbers, so BATCH must not be more.
  LEASES_PER_REQUEST = 512,
  -- The bytes of an entry before its item.
  HEAD_BYTES = 16,
  -- A receipt is kept for this many milliseconds after its request has expired.
  RECEIPT_TIME = 600000,

  -- The consumer group of the sleepers, and how many of them look by themselves within how many milliseconds.
  GROUP = 'sleepers',
  LOOKOUTS = 8,
  LOOK_TIME = 3000,
  LONGEST_LOOK_TIME = 30000,
}

function wire.sized(bytes)
  return struct.pack('>I4', #bytes) .. bytes
end
`,LIB={wire:wire_default,clock:clock_default,keys:keys_default,rights:rights_default,receipts:receipts_default,meta:meta_default,batches:batches_default,entries:entries_default,
cursors:cursors_default,index:lib_default,queue:queue_default,leases:leases_default,failures:failures_default,overdue:overdue_default,notifications:notifications_default,
sleepers:sleepers_default,request:request_default},COMMANDS={byItem:by_item_default,clear:clear_default,close:close_default,count:count_default,destroy:destroy_default,enqueue:enqueue_default,
exchange:exchange_default,list:list_default,listFailures:list_failures_default,open:open_default,peek:peek_default,pickFailures:pick_failures_default,renew:renew_default,
retry:retry_default,status:status_default},CONSTANT=/^ {2}([A-Z_]+) = ([^,]*),/gm;function sourceOf(name){return(name==="open"||name==="enqueue"?"":`#!lua flags=allow-oom\

`)+withConstantsInPlace(withNeeds(COMMANDS[name]))}function withNeeds(command){return Object.entries(LIB).reduceRight((script,[name,source])=>new RegExp(`^-- Needs: .*\\b${name}\
\\b`,"m").test(script)?source+script:script,command)}function withConstantsInPlace(script){let values=new Map(Array.from(wire_default.matchAll(CONSTANT),([,name,value])=>[
name,value]));return script.replace(wire_default,()=>wire_default.replace(CONSTANT,"")).replace(/\bwire\.([A-Z_]+)\b/g,(whole,name)=>values.get(name)??whole)}var REFUSALS={
OOM:()=>["ERR_OUT_OF_MEMORY","the server is at its maxmemory; let consumers catch up, or raise it"],DENIED:commands=>["ERR_UNSUPPORTED",`the user's ACL forbids ${commands}\
, which this needs; allow that`],GONE:()=>["ERR_NOT_FOUND","the queue was destroyed, or the server lost its data; open it again"],FOREIGN:key=>["ERR_INVALID_ARGUMENT",`th\
e key ${key} holds other data; delete it, or choose another name`],LAYOUT:layout=>["ERR_UNSUPPORTED",`the queue's keys have layout ${layout}; upgrade @heapworks/redis`],EVICTS:policy=>[
"ERR_UNSUPPORTED",`${policy} may evict the queue; set maxmemory-policy to noeviction`],OLD:()=>["ERR_UNSUPPORTED","the server is too old; use Redis 7 or later, or Valkey"]},
PASSING={READONLY:"the server is a read-only replica; connect to its primary",MASTERDOWN:"the server is a replica without a primary; connect to a primary",NOREPLICAS:"the\
 server has too few replicas to take writes; check them",MISCONF:"the server cannot save to disk, and takes no writes; see its log",LOADING:"the server is loading its dat\
a; raise serverTimeout",BUSY:"the server is busy with a long script; end that, or raise serverTimeout",TRYAGAIN:"the queue's cluster slot is migrating; finish that, or ra\
ise serverTimeout",CLUSTERDOWN:"the cluster is down; check its nodes",MOVED:"the queue is on another node; use a cluster client",ASK:"the queue is moving to another node;\
 use a cluster client"};function messageOf(cause){return String(Object(cause).message||cause)}function unavailable(call,problem,cause){return Object.assign(codedError("ER\
R_UNAVAILABLE",call,problem),cause===void 0?{}:{cause})}function refusalOf(call,cause){let[reply,word,detail]=/^([A-Z]{3,}) (.*)/.exec(messageOf(cause))??[];if(!word||word in
PASSING)return;let[code,problem]=REFUSALS[word]?.(detail)??["ERR_UNAVAILABLE",`the server refused: ${reply}`];return Object.assign(codedError(code,call,problem),{cause})}
function timeoutOf(call,time,cause){let message=cause===void 0?"":messageOf(cause),word=message.match(/\b[A-Z]{3,}\b/g)?.find(each=>each in PASSING),silence=`the server g\
ave no answer in ${time} ms${message&&` (${message})`}; check that it is up`;return unavailable(call,word?`after ${time} ms, ${PASSING[word]}`:silence,cause)}var WITHDRAWN=Symbol(
"withdrawn"),CONNECTING_POLL=10,digests={};async function evaluate({link,keys},name,args){let digest=digests[name];try{if(digest)return await link.evaluate("evalSha",digest,
keys,args)}catch(error){if(!messageOf(error).startsWith("NOSCRIPT"))throw error}let source=sourceOf(name);return globalThis.crypto?.subtle?.digest("SHA-1",Buffer.from(source)).
then(bytes=>Object.assign(digests,{[name]:Buffer.from(bytes).toString("hex")}),()=>{}),link.evaluate("eval",source,keys,args)}function runScript(call,address,name,args,sender){
let{link,serverTimeout}=address;return new Promise((resolve,reject)=>{let cause,isOver=!1,pause,ticks=0,clock=setInterval(()=>++ticks>10&&fail(timeoutOf(call,serverTimeout,
cause)),serverTimeout/10);address.clock=address.isAbandoned?clock.unref():clock;function end(){isOver=!0,clearInterval(clock),clearTimeout(pause)}function fail(error){end(),
reject(error)}function attempt(tries){tries>0&&ticks>=9||(sender?.isWithdrawn()?fail(WITHDRAWN):name!=="open"&&link.isConnecting()?pause=setTimeout(attempt,CONNECTING_POLL,
tries).unref():send(tries))}function send(tries){sender?.onSend(),evaluate(address,name,args).then(reply=>{end(),resolve(reply)},error=>{cause=error;let refusal=refusalOf(
call,error);refusal?fail(refusal):link.isClosed()?fail(unavailable(call,"the client is not connected; connect it first",error)):isOver||(pause=setTimeout(attempt,Math.min(
10*2**tries,1e3),tries+1).unref())})}attempt(0)})}var Writer=class{constructor(room=256){this.length=0,this.buffer=Buffer.allocUnsafe(room)}byte(value){let at=this.claim(
1);return this.buffer[at]=value,this}uint16(value){let at=this.claim(2);return this.buffer.writeUInt16BE(value,at),this}uint32(value){let at=this.claim(4);return this.buffer.
writeUInt32BE(value,at),this}float64(value){let at=this.claim(8);return this.buffer.writeDoubleBE(value,at),this}bytes(value){let at=this.claim(value.length);return this.
buffer.set(value,at),this}sized(value){return this.uint32(value.length).bytes(value)}end(){return this.length===this.buffer.length?this.buffer:this.buffer.subarray(0,this.
length)}claim(count){let at=this.length;if(this.length+=count,this.length>this.buffer.length){let grown=Buffer.allocUnsafe(Math.max(this.length,4*at));this.buffer.copy(grown,
0,0,at),this.buffer=grown}return at}},Reader=class{constructor(buffer){this.at=0,this.buffer=buffer}get hasMore(){return this.at<this.buffer.length}letter(){return String.
fromCharCode(this.buffer[this.at++])}uint16(){return this.at+=2,this.buffer.readUInt16BE(this.at-2)}float64(){return this.at+=8,this.buffer.readDoubleBE(this.at-8)}sized(){
let start=this.at+4;return this.at=start+this.buffer.readUInt32BE(this.at),this.buffer.subarray(start,this.at)}text(){let start=this.at+4;return this.at=start+this.buffer.
readUInt32BE(this.at),start===this.at?"":this.buffer.toString("utf8",start,this.at)}restAsText(){return this.buffer.toString("utf8",this.at)}},DONE=0,EXPIRED=2,ITEM=1,ROOM=2,
IDLE=4,DRAINED=8,FINISHED=16,SLEEPS=32,HELD_BACK=64,YES="y",ADDED="a",FULL="f",CLOSED="c",FIND=0,REMOVE=1,MOVE=2,READ_PRIORITY=3,HAND_OVER=0,GIVE_BACK=1,FAIL=2,UNCOUNTED=0,
ASKS=1,WOKEN=2,BUSY=4,IMPATIENT=8,ALL_ITEMS="",ALL_FAILURES="failures",AT_END=3,BATCH=500,REQUEST_BYTES=1048576,LEASES_PER_REQUEST=512,HEAD_BYTES=16,RECEIPT_TIME=6e5,GROUP="\
sleepers",LOOK_TIME=3e3,PLAIN_ENDING="closed",DELIVERIES_OFFSET=6,PRIORITY_OFFSET=8,FLOAT64_BYTES=8,UINT16_BYTES=2,USUAL_OFFER_BYTES=80;function deliveriesOf(entry){return entry.
readUInt16BE(DELIVERIES_OFFSET)}function priorityOf(entry){return entry.readDoubleBE(PRIORITY_OFFSET)}function writeOpen(settings){return Object.entries(settings).flat()}
function readOpen(bytes){let reply=new Reader(bytes);return{serverTime:reply.float64(),stored:{id:reply.text(),kind:reply.text(),type:reply.text(),order:reply.text(),maxSize:reply.
text()}}}function writeHeader(ids,serial,expiry,wants){return new Writer(ids.length+3*FLOAT64_BYTES).bytes(ids).float64(serial).float64(expiry).float64(wants).end()}function readStatus(bytes){
let rest=new Reader(bytes);return{status:rest.float64(),serverTime:rest.float64(),rest}}function readReply(serial,rest){return{serial,holds:rest.float64(),notifications:rest.
float64(),size:rest.float64(),nextChange:rest.float64(),ending:rest.text(),result:rest}}function readYes({result}){return result.letter()===YES}function writeEnqueue(offers){
let body=new Writer(USUAL_OFFER_BYTES*offers.length).byte(+offers.some(offer=>offer.isUnique));for(let{bytes,priority,delay,isUnique}of offers)body.float64(delay).byte(+isUnique),
body.uint32(FLOAT64_BYTES+bytes.length),body.float64(priority).bytes(bytes);return body.end()}function readEnqueue({result}){return result.restAsText()}function writeExchange(leaseTime,{
flags,completed,verdicts,limits}){let body=new Writer().byte(flags).float64(leaseTime).uint32(FLOAT64_BYTES*completed.length);for(let lease of completed)body.float64(lease);
body.uint32(UINT16_BYTES*limits.length);for(let limit of limits)body.uint16(limit);for(let{lease,kind,errorText=""}of verdicts)body.float64(lease).byte(kind).sized(Buffer.
from(errorText));return body.end()}function readExchange(reply,{verdicts}){let{result,serial}=reply,held=verdicts.map(()=>readYes(reply)),jobs=[];for(;result.hasMore;){let place=result.
uint16();jobs[place]={lease:serial*LEASES_PER_REQUEST+place,entry:result.sized()}}return{...reply,held,jobs}}function writeRenew(leaseTime,leases){return writeNumbers([leaseTime,
...leases])}function writeByItem(action,priority,item){return new Writer().byte(action).float64(priority).sized(item).end()}function readByItem(reply){return readYes(reply)?
priorityOf(reply.result.sized()):void 0}function readPeek({result}){return readAllSized(result)[0]}function readCount({result}){return{ready:result.float64(),delayed:result.
float64(),inProgress:result.float64(),failed:result.float64()}}function writeList(cursor){return writeNumbers(cursor??[])}function readList({result}){let[part,score,arrival]=[
result.float64(),result.float64(),result.float64()];return{next:part===AT_END?void 0:[part,score,arrival],entries:readAllSized(result)}}function writeListFailures(first,most){
return writeNumbers([first,most])}function readListFailures({result}){let total=result.float64(),page=readAllSized(result).map(bytes=>{let record=new Reader(bytes);return{
record:bytes,entry:record.sized(),errorText:record.restAsText()}});return{total,page}}function writeRetry(most){return writeNumbers([most])}function readRetry({result}){return{
queued:result.float64(),left:result.float64()}}function writePickFailures(isRetry,records){return records.reduce((body,record)=>body.sized(record),new Writer().byte(+isRetry)).
end()}function readPickFailures({result}){return{done:result.float64(),found:result.float64()}}function writeNumbers(values){return values.reduce((body,value)=>body.float64(
value),new Writer).end()}function readAllSized(reader){let all=[];for(;reader.hasMore;)all.push(reader.sized());return all}var LINGER=1e3,FAILURES_TO_WARN=3,MOST_TICKS=3,
warnedClients,Listener=class{constructor(address,queueId){this.waiters=new Set,this.isListening=!1,this.failures=0,this.address=address,this.queueId=queueId,this.streamKey=
keyOf(address.keys,"bell")}cancel(wake){this.waiters.delete(wake)&&this.waiters.size===0&&this.linger()}close(){this.waiters.size===0&&clearTimeout(this.timer),this.connection?.
close(),this.connection=void 0,this.isListening=!1,this.interrupt?.("closed")}add(wake,time){this.waiters.add(wake),clearTimeout(this.timer),this.timer=setTimeout(()=>this.
wakeAll(),Math.ceil(Math.max(0,time))),this.isListening||this.listen()}wakeAll(){if(this.waiters.size===0)return;let waiters=[...this.waiters];this.waiters.clear(),this.linger();
for(let wake of waiters)wake()}linger(){clearTimeout(this.timer),this.timer=setTimeout(()=>this.close(),LINGER).unref()}async listen(){let{link,keys}=this.address,{connection}=this;
this.isListening=!0;try{if(!connection){connection=this.connection=link.openConnection(error=>connection===this.connection&&this.interrupt?.(error));let id=await this.watched(
connection.getField(keyOf(keys,"meta"),"id"));if(String(id)!==this.queueId)throw"it does not reach the queue's server and database"}for(;connection===this.connection&&this.
waiters.size>0;){let shouldWake=await this.watched(this.read(connection));this.failures=0,shouldWake&&this.wakeAll()}connection===this.connection&&(this.isListening=!1)}catch(error){
connection===this.connection&&await this.recover(connection,error)}}watched(command){return new Promise((resolve,reject)=>{let ticks=0,clock=setInterval(()=>++ticks===MOST_TICKS&&
fail("it gives no answer"),LOOK_TIME).unref(),fail=error=>{clearInterval(clock),reject(error)};this.interrupt=fail,command.then(result=>{clearInterval(clock),resolve(result)},
fail)})}async recover(connection,error){++this.failures===FAILURES_TO_WARN&&this.warn(error),this.failures>1&&await new Promise(resolve=>setTimeout(resolve,LINGER).unref()),
connection===this.connection&&(this.close(),this.wakeAll())}warn(error){let{client}=this.address.link;warnedClients??=new WeakSet,!warnedClients.has(client)&&(warnedClients.
add(client),process.emitWarning(`@heapworks/redis cannot wait on its second connection (${messageOf(error)}), so it polls and wakes seconds late. Give the password and th\
e database in the client's options, and allow XREAD, XREADGROUP and more connections.`,"HeapworksWarning"))}},Notifier=class extends Listener{constructor(){super(...arguments),
this.notifications=0}sleep(wake,{notifications,nextChange}){this.add(wake,notifications===this.notifications?Math.min(nextChange,LOOK_TIME):0)}hear(notifications){notifications!==
this.notifications&&(this.notifications=notifications,this.wakeAll())}async read(connection){let{notifications}=this;return!!await connection.read(this.streamKey,`0-${notifications}`,
LOOK_TIME)&&notifications===this.notifications}},Sleeper=class extends Listener{constructor(){super(...arguments),this.isExpected=!1,this.wasWoken=!1}sleep(wake,reply){this.
wake=wake,this.add(wake,reply.nextChange)}comeBack(){let flag=this.wasWoken?WOKEN:0;return this.isExpected=this.wasWoken=!1,flag}close(){this.wasWoken||=this.isExpected,super.
close()}async read(connection){return await connection.readInGroup(this.streamKey,GROUP,LOOK_TIME)?(this.isExpected=this.wasWoken=!0,this.wake?.(),!0):!1}},MOST_EXPIRIES=3,
CLOCK_RATE=.999,GRACE=250;function randomId(){return Buffer.from(Int32Array.of(randomSeed(),randomSeed()).buffer)}var Session=class{constructor(address,queueId,serverTime){
this.pendingCalls=0,this.barriers=0,this.serial=0,this.heardAt=performance.now(),this.failWaiting=error=>{if(hasCode(error,"ERR_UNAVAILABLE"))for(let task=this.first;task;task=
task.next)task.outage??=error;throw error},this.address=address,this.ids=Buffer.concat([Buffer.from(queueId),randomId()]),this.serverTime=serverTime,this.queueId=queueId,
this.notifier=new Notifier(address,queueId),this.sleeper=new Sleeper(address,queueId)}schedule(run){let task={run,next:void 0},before=this.last;this.last=task,before?before.
next=task:(this.first=task,this.runTasks())}schedulerOf(run){let isScheduled=!1;return()=>{isScheduled||(isScheduled=!0,this.schedule(()=>(isScheduled=!1,run())))}}scheduleUrgently(run){
this.urgent=run,this.first||this.schedule(async()=>{})}inOrder(run){return this.barriers++,this.pendingCalls++,new Promise((resolve,reject)=>this.schedule(async()=>{await run().
then(resolve,reject),this.pendingCalls--}))}inPages(call,script,run){return this.inOrder(()=>run(body=>this.runUrgent().then(()=>this.request(call,script,body))))}get latestTask(){
return this.last}drain(isOwed){return new Promise(resolve=>{let end=async()=>{clearInterval(timer),resolve()},giveUp=()=>isOwed()||end(),timer=setInterval(giveUp,GRACE);this.
schedule(end),this.address.link.isConnecting()&&giveUp()})}abandon(){this.notifier.close(),this.sleeper.close(),this.address.isAbandoned=!0,this.address.clock?.unref()}requestInOrder(call,script,body=""){
return this.inOrder(()=>this.request(call,script,body))}async request(call,script,body,wants=0,sender){let outage=this.first?.outage;if(outage)throw unavailable(call,`the\
 call before this one failed (${messageOf(outage)})`,outage);let serial=++this.serial,{serverTimeout}=this.address;for(let expiries=0;;){let sentAt=Date.now(),expiry=this.
serverTime+CLOCK_RATE*(performance.now()-this.heardAt)+serverTimeout,header=writeHeader(this.ids,serial,expiry,wants),bytes=await runScript(call,this.address,script,[header,
body],sender).catch(this.failWaiting),{status,serverTime,rest}=readStatus(bytes);if(this.serverTime=serverTime,this.heardAt=performance.now(),status===DONE){let reply=readReply(
serial,rest);return this.notifier.hear(reply.notifications),reply}expiries=status===EXPIRED?expiries+1:0,(expiries===MOST_EXPIRIES||expiries>0&&Date.now()-sentAt>serverTimeout+
RECEIPT_TIME/2)&&this.failWaiting(unavailable(call,"the call reached the server too late; raise serverTimeout")),await this.runUrgent()}}async runUrgent(){let{urgent}=this;
this.urgent=void 0,await urgent?.()}async runTasks(){for(;this.first;this.first=this.first.next)for(await void 0,await new Promise(resolve=>process.nextTick(resolve)),await this.
first.run();this.urgent;)await this.runUrgent();this.last=void 0}},Isolation=class{constructor(leases,maxDeliveries){this.isHeldBack=!1,this.since=1/0,this.leases=leases,
this.maxDeliveries=maxDeliveries}get mayLease(){let{alone}=this;return this.isHeldBack?!1:!alone||!this.leases.inWork.has(alone.lease)||!alone.isLast&&this.isImpatient()}flags(){
return this.leases.inWork.size===0?0:this.isImpatient()?BUSY|IMPATIENT:BUSY}hear(flags,jobs,isHeldBack){let suspect=jobs.find(job=>deliveriesOf(job.entry)>0);this.isHeldBack=
isHeldBack,suspect&&!(flags&BUSY)?(this.alone={lease:suspect.lease,isLast:deliveriesOf(suspect.entry)+1>=this.maxDeliveries},this.since=performance.now()):isHeldBack?this.
since=Math.min(this.since,performance.now()):suspect||(this.alone=void 0,this.since=1/0)}isImpatient(){return this.since<1/0&&performance.now()-this.since>=this.leases.time}};
async function shareOut(leases,items,owners,jobs){let leased=new Map,verdicts=[];jobs.forEach((job,place)=>{let taker=owners[place];job&&(taker.wait.isOver?verdicts.push(
{lease:job.lease,kind:GIVE_BACK}):taker.mode==="keep"?verdicts.push(handOver(items,taker,job)):(leases.inWork.add(job.lease),leased.get(taker)?.push(job)??leased.set(taker,
[job])))});for(let[taker,own]of leased)taker.wait.resolve({jobs:own});if(verdicts.length===0)return;let held=await leases.exchange("dequeue",{flags:0,completed:[],verdicts,
limits:[]}).then(reply=>reply.held,()=>verdicts.map(()=>!0));for(let[i,verdict]of verdicts.entries())verdict.settle?.(held[i])}function handOver(items,{wait},{lease,entry}){
wait.commit();let settleBy=settle=>isHeld=>isHeld?settle():wait.notYet();try{let item=items.decode(wait.call,entry);return{lease,kind:HAND_OVER,settle:settleBy(()=>wait.resolve(
{kept:[item,priorityOf(entry)]}))}}catch(error){return{lease,kind:FAIL,errorText:errorToText(error),settle:settleBy(()=>wait.reject(error))}}}function endOf({mode}){return mode===
"keep"?DRAINED:FINISHED}function wantsOf(demand){return demand.waitsFor==="nothing"?0:endOf(demand)|(demand.waitsFor==="item"?ITEM:0)}var HELD_UP_TIME=500,Consumer=class{constructor(session,leases,items,maxDeliveries){
this.onLost=new Set,this.unreported=0,this.takers=new Set,this.arriving=new Set,this.completed=[],this.failed=[],this.wasItemLeft=!1,this.session=session,this.leases=leases,
this.items=items,this.isolation=new Isolation(leases,maxDeliveries),this.maxDeliveries=maxDeliveries,this.serveSoon=session.schedulerOf(()=>this.serve())}get hasSeenReady(){
return this.wasItemLeft&&this.isolation.mayLease}get isOwed(){return this.unreported+this.takers.size+this.arriving.size>0}add(taker){if(taker.mode==="lease"&&this.arriving.
size===0){this.takers.add(taker),this.serveSoon();return}let{session}=this;if(this.arriving.add(taker),this.gathering&&this.gathering.task===session.latestTask){this.gathering.
takers.push(taker);return}let takers=[taker];session.barriers++,session.schedule(()=>this.admit(takers)),this.gathering={takers,task:session.latestTask}}forget(taker){this.
arriving.delete(taker),!(!this.takers.delete(taker)||this.takers.size>0)&&(this.stopSleeping(),this.session.sleeper.isExpected&&this.serveSoon())}report({lease},failure){
failure?this.failed.push({lease,kind:FAIL,errorText:errorToText(failure.error)}):this.completed.push(lease),this.unreported++,this.serveSoon()}stop(errorFor){for(let{wait,
waitsFor}of[...this.takers,...this.arriving])waitsFor!=="nothing"&&wait.interrupt(errorFor(wait.call))}async admit(takers){this.gathering?.takers===takers&&(this.gathering=
void 0);for(let taker of takers)this.arriving.delete(taker)&&this.takers.add(taker);for(await this.serve();takers.some(({waitsFor,wait})=>waitsFor==="nothing"&&!wait.isOver);)
await this.session.runUrgent(),await this.serve()}async serve(){let{completed,failed}=this;this.completed=[],this.failed=[];let reports=completed.length+failed.length;for(let lease of completed)
this.leases.inWork.delete(lease);for(let{lease}of failed)this.leases.inWork.delete(lease);reports>0&&(this.isolation.isHeldBack=!1);try{for(;Math.max(completed.length,failed.
length)>BATCH;){let some={completed:completed.splice(0,BATCH),verdicts:failed.splice(0,BATCH)};await this.leases.exchange("process",{flags:0,...some,limits:[]})}let takers=this.
takersToServe();(reports+takers.length>0||this.session.sleeper.isExpected)&&await this.take(takers,completed,failed),this.takers.size>0&&!this.isolation.mayLease&&this.lookAgainAfter(
HELD_UP_TIME)}catch(error){if(reports>0)for(let hear of this.onLost)hear(error);for(let{wait}of this.takers)wait.reject(error)}this.unreported-=reports}takersToServe(){let takers=[
...this.takers];if(this.isolation.mayLease)return takers;for(let{mode,waitsFor,wait}of takers)mode==="lease"&&waitsFor==="nothing"&&wait.resolve({});return takers.filter(
({mode})=>mode==="keep")}async take(takers,completed,failed){let{isolation}=this,{sleeper}=this.session,owners=[],wants=0;for(let taker of takers){for(let left=taker.count;left>
0&&owners.length<BATCH;left--)owners.push(taker);wants|=wantsOf(taker)}let limits=owners.map(({mode})=>mode==="keep"?UNCOUNTED:this.maxDeliveries),flags=ASKS|sleeper.comeBack()|
isolation.flags();this.stopSleeping();let call=takers[0]?.wait.call??"process",reply=await this.leases.exchange(call,{flags,completed,verdicts:failed,limits},wants),{holds,
jobs}=reply;if(sleeper.isExpected||=(holds&SLEEPS)!==0,this.wasItemLeft=(holds&ITEM)!==0,limits.includes(this.maxDeliveries)){let leased=jobs.filter((job,place)=>!!job&&limits[place]!==
UNCOUNTED);isolation.hear(flags,leased,(holds&HELD_BACK)!==0)}jobs.length>0&&await shareOut(this.leases,this.items,owners,jobs);let mustAskAgain=this.answer(takers,reply)||
jobs.length>0;this.takers.size===0?sleeper.isExpected&&this.serveSoon():mustAskAgain?this.serveSoon():wants!==0&&this.sleep(reply,wants)}answer(takers,{holds,ending,jobs}){
let mustAskAgain=!1;for(let taker of takers){let{wait,count,waitsFor}=taker;wait.isOver||(holds&ITEM&&waitsFor!=="end"?count===0?wait.resolve({jobs:[]}):mustAskAgain=!0:waitsFor!==
"nothing"&&holds&endOf(taker)?jobs.length===0&&wait.resolve({ending}):waitsFor!=="nothing"?wait.notYet():jobs.length===0&&wait.resolve({}),mustAskAgain||=(holds&wantsOf(taker))!==
0)}return mustAskAgain}sleep(reply,wants){let{sleeper,notifier}=this.session;reply.holds&SLEEPS?sleeper.sleep(this.serveSoon,reply):wants&ITEM||reply.ending?notifier.sleep(
this.serveSoon,reply):this.lookAgainAfter(LOOK_TIME)}lookAgainAfter(time){this.timer??=setTimeout(()=>{this.timer=void 0,this.isolation.isHeldBack=!1,this.serveSoon()},time)}stopSleeping(){
this.session.sleeper.cancel(this.serveSoon),this.session.notifier.cancel(this.serveSoon),clearTimeout(this.timer),this.timer=void 0}},GRACE2=250,Wait=class{constructor(call,options,onEnd){
if(this.isOver=!1,this.hasAnswer=!1,this.isCommitted=!1,this.call=call,this.onEnd=onEnd,this.promise=new Promise((resolve,reject)=>{this.fulfil=resolve,this.refuse=reject}),
!options)return;let{signal,timeout=1/0}=options;this.unwatch=signal&&watchAbort(signal,()=>this.interrupt(reasonOf(signal))),timeout!==1/0&&(this.stopTimer=startTimer(timeout,
()=>this.timeOut(timeout)))}commit(){this.isCommitted=!0}notYet(){this.hasAnswer=!0,this.isCommitted=!1,this.pendingError&&this.reject(this.pendingError.error)}interrupt(error){
this.isCommitted?this.pendingError??={error}:this.reject(error)}resolve(value){this.fulfil(value),this.end()}reject(error){this.refuse(error),this.end()}end(){this.isOver||
(this.isOver=!0,this.stopTimer?.(),this.unwatch?.(),this.onEnd?.())}timeOut(timeout){let error=timeoutError(this.call,timeout);this.pendingError??={error},this.hasAnswer?
this.interrupt(error):this.stopTimer=startTimer(GRACE2,()=>this.interrupt(error))}},Idlers=class{constructor(session,producer){this.waits=new Set,this.checkSoon=()=>{this.
producer.onNonePending=void 0,this.scheduleCheck()},this.session=session,this.producer=producer,this.scheduleCheck=session.schedulerOf(()=>this.check())}add(options){let wait=new Wait(
"idle",options,()=>{this.waits.delete(wait)&&this.waits.size===0&&this.session.notifier.cancel(this.checkSoon)});return this.waits.add(wait),this.checkSoon(),wait.promise}stop(errorFor){
for(let wait of this.waits)wait.reject(errorFor("idle"))}async check(){let waits=[...this.waits];if(waits.length!==0)try{let reply=await this.session.request("idle","stat\
us","",IDLE),{holds}=reply,isIdle=holds&IDLE&&this.producer.pending===0;for(let wait of waits)isIdle?wait.resolve():wait.notYet();if(this.waits.size===0||isIdle)return;holds&
IDLE?this.producer.onNonePending=this.checkSoon:this.session.notifier.sleep(this.checkSoon,reply)}catch(error){for(let wait of waits)wait.reject(error)}}},Items=class{constructor(encoder){
this.words=new Int32Array(64),this.bytes=new Uint8Array(this.words.buffer),this.encoder=encoder,this.start=encoder.fixedWords?0:4}encode(call,item){let{encoder,start}=this;
encoder.encode(call,item);let length=start?encoder.words[0]:4*encoder.fixedWords;this.staged?.words!==encoder.words&&(this.staged={words:encoder.words,bytes:Buffer.from(encoder.
words.buffer)});let staged=this.staged.bytes,bytes=Buffer.allocUnsafe(length);if(length>128)staged.copy(bytes,0,start,start+length);else for(let i=0;i<length;i++)bytes[i]=
staged[start+i];return bytes}decode(call,entry){let length=entry.length-HEAD_BYTES;return sizedWords(length)>this.words.length&&(this.words=new Int32Array(sizedWords(length)),
this.bytes=new Uint8Array(this.words.buffer)),entry.copy(this.bytes,this.start,HEAD_BYTES),this.encoder.load(this.words,0,length),this.encoder.decode(call)}},Leases=class{constructor(session,time){
this.inWork=new Set,this.isRenewing=!1,this.session=session,this.time=time}async exchange(call,exchange,wants=0){return readExchange(await this.session.request(call,"exch\
ange",writeExchange(this.time,exchange),wants),exchange)}keepRenewing(){let timer=setInterval(()=>{this.isRenewing||this.inWork.size===0||(this.isRenewing=!0,this.session.
scheduleUrgently(()=>this.renew()))},this.time/3);return()=>clearInterval(timer)}async renew(){let leases=[...this.inWork];try{for(;leases.length>0;)await this.session.request(
"process","renew",writeRenew(this.time,leases.splice(-BATCH)))}catch{}this.isRenewing=!1}},Producer=class{constructor(session){this.pending=0,this.count=0,this.blocked=new Set,
this.window=1,this.flushes=new Set,this.session=session,this.retry=session.schedulerOf(async()=>{this.blocked.size>0&&await this.sendBlocked()&&this.retry()})}put(call,offer,shouldWait,options){
let put={offer,shouldWait,wait:new Wait(call,options,()=>this.forget(put)),number:this.count++};this.pending++;let{session}=this,batch=this.gathering;if(!batch||batch.barriers!==
session.barriers||batch.puts.length===BATCH||batch.bytes>=REQUEST_BYTES){let puts=[];batch=this.gathering={puts,bytes:0,barriers:session.barriers},session.schedule(()=>this.
sendBatch(puts))}return batch.puts.push(put),batch.bytes+=offer.bytes.length,put.wait.promise}async flush(options){if(this.pending===0)return;let wait=new Wait("flush",options,
()=>this.flushes.delete(flush)),flush={wait,before:this.count,left:this.pending};this.flushes.add(flush),wait.notYet(),await wait.promise}stop(errorFor){this.stopped=errorFor;
for(let{wait}of this.blocked)wait.interrupt(errorFor(wait.call))}forget(put){if(this.blocked.size>0&&this.blocked.delete(put)&&this.blocked.size===0&&this.session.notifier.
cancel(this.retry),this.flushes.size>0)for(let flush of this.flushes)put.number<flush.before&&--flush.left===0&&flush.wait.resolve();--this.pending===0&&this.onNonePending?.()}async sendBatch(puts){
for(this.gathering?.puts===puts&&(this.gathering=void 0);this.blocked.size>0&&await this.sendBlocked(););let live=puts.filter(put=>!put.wait.isOver);if(this.blocked.size>
0)for(let put of live)this.block(put);else live.length>0&&await this.send(live)}async sendBlocked(){let puts=[],bytes=0;for(let put of this.blocked)if(bytes+=put.offer.bytes.
length,puts.push(put)===this.window||bytes>=REQUEST_BYTES)break;let hasRoom=await this.send(puts);return this.window=Math.min(BATCH,2*puts.filter(put=>put.wait.isOver).length+
1),hasRoom}async send(puts){let sender={isWithdrawn:()=>puts.some(({wait})=>wait.isOver),onSend(){for(let{wait}of puts)wait.commit()}},body=writeEnqueue(puts.map(put=>put.
offer)),reply;try{reply=await this.session.request(puts[0].wait.call,"enqueue",body,ROOM,sender)}catch(error){let others=puts.filter(({wait})=>!wait.isOver);if(error===WITHDRAWN)
return others.length===0||this.send(others);for(let{wait}of[...puts,...this.blocked])wait.reject(error);return!1}let outcomes=readEnqueue(reply),place=0;for(let put of puts){
let outcome=outcomes[place++];outcome===CLOSED?put.wait.reject(closedError(put.wait.call)):outcome===FULL?this.block(put):put.wait.resolve(outcome===ADDED)}let hasRoom=(reply.
holds&ROOM)!==0;return!hasRoom&&this.blocked.size>0&&this.session.notifier.sleep(this.retry,reply),hasRoom}block(put){let{shouldWait,wait}=put;shouldWait?this.stopped?wait.
reject(this.stopped(wait.call)):(this.blocked.add(put),wait.notYet()):wait.resolve(!1)}};function disconnectedError(call){return codedError("ERR_CLOSED",call,"this handle\
 is disconnected; open the queue again")}var OpenQueue=class{constructor(session,encoder,settings){this.isConnected=!0,this.name=settings.name,this.maxSize=settings.maxSize,
this.session=session,this.items=new Items(encoder),this.leases=new Leases(session,settings.lease),this.producer=new Producer(session),this.consumer=new Consumer(session,this.
leases,this.items,settings.maxDeliveries),this.idlers=new Idlers(session,this.producer)}use(call){if(!this.isConnected)throw disconnectedError(call);return this}take(call,demand,options){
let{consumer}=this.use(call),taker={...demand,wait:new Wait(call,options,()=>consumer.forget(taker))};return consumer.add(taker),taker}throwFailure(ending){if(ending!==PLAIN_ENDING)
throw this.failure?this.failure.error:errorFromText(ending)}close(call,failure){let{session}=this.use(call),ending=failure?errorToText(failure.error):PLAIN_ENDING;return session.
inOrder(async()=>{readYes(await session.request(call,"close",ending))&&(this.failure=failure),this.consumer.isOwed&&this.consumer.serveSoon()})}async disconnect(){this.isConnected=
!1;for(let part of[this.producer,this.consumer,this.idlers])part.stop(disconnectedError);let{session,producer,consumer}=this;session.sleeper.close(),await session.drain(()=>session.
pendingCalls+producer.pending>0||consumer.isOwed),session.abandon()}},OPTIONS=["type","maxSize","maxItemBytes","lease","maxDeliveries","serverTimeout"];async function openQueue(kind,client,name,options){
let call=`${kind}.open`,link=linkTo(call,client);(typeof name!="string"||name===""||name.length>1e3)&&refuse(call,"name","a string of 1 to 1,000 characters",name),checkOptions(
call,options,kind==="RedisQueue"?OPTIONS:[...OPTIONS,"order"]);let{order,maxSize,maxItemBytes=2**20,lease=3e4,maxDeliveries=5,serverTimeout=1e4}=options,type=typeName(call,
"type",options.type);signOf(call,order),maxSize!==void 0&&maxSize!==1/0&&checkCount(call,"maxSize",maxSize,1,Number.MAX_SAFE_INTEGER),checkCount(call,"maxItemBytes",maxItemBytes,
1,2**26),checkCount(call,"lease",lease,1,LONGEST_TIMER),checkCount(call,"maxDeliveries",maxDeliveries,1,65535),checkCount(call,"serverTimeout",serverTimeout,1,LONGEST_TIMER);
let encoder=encoderFor(call,"type",type,options.type,maxItemBytes),address={link,keys:keysOf(name),serverTimeout},fresh={id:randomId().toString("hex"),kind,type,order:order??
"min",maxSize:`${maxSize??1/0}`},{serverTime,stored}=readOpen(await runScript(call,address,"open",writeOpen(fresh))),given={kind,type,order,maxSize};for(let field of["kin\
d","type","order","maxSize"]){let asked=given[field];if(asked===void 0||`${asked}`===stored[field])continue;let problem=`the queue was made with ${field} ${stored[field]}\
, not ${asked}; pass that, or choose another name`;throw codedError("ERR_INVALID_ARGUMENT",call,problem)}let settings={name,maxSize:Number(stored.maxSize),lease,maxDeliveries};
return new OpenQueue(new Session(address,stored.id,serverTime),encoder,settings)}var ORIGIN=Symbol.for("heapworks.failure");function listFailures(session,items,max){return session.
inPages("failures","listFailures",async request=>{let all=[];for(let end=max;all.length<end;){let{total,page}=readListFailures(await request(writeListFailures(all.length,
end-all.length)));end=Math.min(end,total);for(let stored of page){let value={queueId:session.queueId,record:stored.record};all.push(Object.defineProperty(failureOf(stored,
items),ORIGIN,{value}))}}return all})}function retryFailures(session,which){return which!==void 0?pickFailures("retryFailures",session,which,!0):session.inPages("retryFai\
lures","retry",async request=>{let count=0;for(let wanted=1/0;wanted>0;){let{queued,left}=readRetry(await request(writeRetry(wanted)));count+=queued,wanted=Math.min(wanted-
queued,left)}return count})}async function clearFailures(session,which){which===void 0?await session.requestInOrder("clearFailures","clear",ALL_FAILURES):await pickFailures(
"clearFailures",session,which,!1)}async function pickFailures(call,session,which,isRetry){Array.isArray(which)||refuse(call,"which","an array of what failures() returned,\
 or left out",which);let records=Array.from(which,failure=>{let origin=Object(failure)[ORIGIN];return origin?.queueId===session.queueId?origin.record:refuse(call,"each of\
 which","an object that this queue's failures() returned, and no copy",failure)});return session.inPages(call,"pickFailures",async request=>{let count=0;for(let first=0;first<
records.length;){let bytes=0,batch=records.slice(first,first+BATCH).filter(({length})=>(bytes+=length,bytes-length<REQUEST_BYTES)),reply=await request(writePickFailures(isRetry,
batch)),{done,found}=readPickFailures(reply);first+=done,count+=found}return count})}function failureOf({entry,errorText},items){let error=errorText?errorFromText(errorText):
codedError("ERR_OWNER_DIED","process","the item's last lease lapsed; its consumer died, or blocked its thread for longer than the lease"),details={priority:priorityOf(entry),
error,deliveries:deliveriesOf(entry)};try{return{item:items.decode("failures",entry),...details}}catch(undecodable){return Object.defineProperty(details,"item",{get:()=>{
throw undecodable}})}}function listItems(session,items){return session.inPages("toArray","list",async request=>{let all=[],cursor;do{let{next,entries}=readList(await request(
writeList(cursor)));for(let entry of entries)all.push(items.decode("toArray",entry));cursor=next}while(cursor);return all})}async function runProcess(open,fn,options){let{
consumer,leases,session,items}=open,taker,lost,onLost=error=>{lost??={error}};async function ask(count,waitsFor){if(lost)throw lost.error;taker=open.take("process",{count,
mode:"lease",waitsFor},void 0);let{jobs,ending}=await taker.wait.promise;return ending&&open.throwFailure(ending),jobs&&decodeAll(jobs)}function decodeAll(jobs){let decoded=[];
for(let job of jobs)try{decoded.push({job,item:items.decode("process",job.entry)})}catch(error){consumer.report(job,{error})}return decoded}let source={tryTake:()=>NOT_YET,
take:max=>ask(max,"item"),untilReady:async()=>consumer.hasSeenReady&&!lost?[]:ask(0,"item"),untilEnded:()=>ask(0,"end"),takeReady:async max=>await ask(max,"nothing")??[],
stop:()=>taker?.wait.resolve({}),itemOf:work=>work.item,finish({job},failure){taker&&!options?.limiter&&taker.count++,consumer.report(job,failure)}},stopRenewing=leases.keepRenewing();
consumer.onLost.add(onLost);try{await processJobs(source,fn,options)}finally{await session.drain(()=>consumer.unreported>0),consumer.onLost.delete(onLost),stopRenewing()}
if(lost)throw lost.error}var QueueOnRedis=class{#open;constructor(open){let kind=new.target.name;if(!(open instanceof OpenQueue))throw codedError("ERR_INVALID_ARGUMENT",kind,
`it is not made with new; await ${kind}.open`);this.#open=open,this.name=open.name,this.maxSize=open.maxSize}async dequeue(options){return(await this.takeEntry("dequeue",
options))[0]}async tryDequeue(){return(await this.tryTakeEntry("tryDequeue"))?.[0]}[Symbol.asyncIterator](){return this.values()}values(options){let signal=checkValuesOptions(
options),done={done:!0,value:void 0},open=this.#open,pending=new Set,hasLeft=!1;return{async next(){if(hasLeft)return done;if(signal?.aborted)throw hasLeft=!0,reasonOf(signal);
let{wait}=open.take("for await",{count:1,mode:"keep",waitsFor:"item"},{signal}),leave=()=>wait.interrupt(done);pending.add(leave);try{let{kept,ending}=await wait.promise;
return ending&&open.throwFailure(ending),kept?{done:!1,value:kept[0]}:done}catch(error){if(error===done)return done;throw error}finally{pending.delete(leave)}},async return(){
hasLeft=!0;for(let leave of pending)leave();return done},[Symbol.asyncIterator](){return this}}}process(fn,options){return runProcess(this.#open,fn,options)}async idle(options){
checkWaitOptions("idle",options,WAIT_OPTIONS),await this.#open.use("idle").idlers.add(options)}async flush(options){checkWaitOptions("flush",options,WAIT_OPTIONS),await this.#open.
producer.flush(options)}async has(item){return await this.byItem("has",FIND,item,0)!==void 0}async tryRemove(item){return await this.byItem("tryRemove",REMOVE,item,0)!==void 0}async getSize(){
return(await this.#open.use("getSize").session.requestInOrder("getSize","status")).size}async getCounts(){return readCount(await this.#open.use("getCounts").session.requestInOrder(
"getCounts","count"))}async toArray(){let{session,items}=this.#open.use("toArray");return listItems(session,items)}async clear(){await this.#open.use("clear").session.requestInOrder(
"clear","clear",ALL_ITEMS)}async failures(max=1/0){max!==1/0&&checkCount("failures","max",max,0,1/0);let{session,items}=this.#open.use("failures");return listFailures(session,
items,max)}async retryFailures(which){return retryFailures(this.#open.use("retryFailures").session,which)}async clearFailures(which){await clearFailures(this.#open.use("c\
learFailures").session,which)}async close(){await this.#open.close("close")}async fail(error){await this.#open.close("fail",{error})}disconnect(){return this.#open.disconnect()}async destroy(){
await this.#open.session.requestInOrder("destroy","destroy"),await this.disconnect()}put(call,whenFull,item,priority,options,known){try{checkPriority(call,priority),checkWaitOptions(
call,options,known);let{delay=0,unique}=options??{};Number.isFinite(delay)&&delay>=0||refuse(call,"delay","a number of milliseconds from 0",delay),unique!==void 0&&unique!==
"item"&&refuse(call,"unique",'"item"',unique);let{items,producer}=this.#open.use(call),bytes=items.encode(call,item);return producer.put(call,{bytes,priority,delay,isUnique:!!unique},
whenFull==="wait",options)}catch(error){return Promise.reject(error)}}async takeEntry(call,options){checkWaitOptions(call,options,WAIT_OPTIONS);let{kept,ending}=await this.#open.
take(call,{count:1,mode:"keep",waitsFor:"item"},options).wait.promise;if(kept)return kept;throw this.#open.throwFailure(ending),closedError(call)}async tryTakeEntry(call){
return(await this.#open.take(call,{count:1,mode:"keep",waitsFor:"nothing"},void 0).wait.promise).kept}async peekEntry(call){let{items,session}=this.#open.use(call),entry=readPeek(
await session.requestInOrder(call,"peek"));return entry&&[items.decode(call,entry),priorityOf(entry)]}async byItem(call,action,item,priority){checkPriority(call,priority);
let{items,session}=this.#open.use(call),body=writeByItem(action,priority,items.encode(call,item));return readByItem(await session.requestInOrder(call,"byItem",body))}},RedisPriorityQueue=class RedisPriorityQueue2 extends QueueOnRedis{constructor(open){
super(open)}static async open(client,name,options){return new RedisPriorityQueue2(await openQueue("RedisPriorityQueue",client,name,options))}get[Symbol.toStringTag](){return"\
RedisPriorityQueue"}enqueue(item,priority,options){return this.put("enqueue","wait",item,priority,options,["delay","unique","signal","timeout"])}tryEnqueue(item,priority,options){
return this.put("tryEnqueue","refuse",item,priority,options,["delay","unique"])}dequeueEntry(options){return this.takeEntry("dequeueEntry",options)}tryDequeueEntry(){return this.
tryTakeEntry("tryDequeueEntry")}tryPeekEntry(){return this.peekEntry("tryPeekEntry")}tryGetPriority(item){return this.byItem("tryGetPriority",READ_PRIORITY,item,0)}async tryUpdatePriority(item,priority){
return await this.byItem("tryUpdatePriority",MOVE,item,priority)!==void 0}},RedisQueue=class RedisQueue2 extends QueueOnRedis{constructor(open){super(open)}static async open(client,name,options){
return new RedisQueue2(await openQueue("RedisQueue",client,name,options))}get[Symbol.toStringTag](){return"RedisQueue"}async enqueue(item,options){await this.put("enqueue",
"wait",item,0,options,["delay","signal","timeout"])}tryEnqueue(item,options){return this.put("tryEnqueue","refuse",item,0,options,["delay"])}};export{RedisPriorityQueue,RedisQueue,hasCode};
